import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Review } from "../../../web/ui/state/review.ts";
import { isReviewFile, readReview, writeReview } from "../../../web/ui/state/review-file.ts";

const span = (startS: number, endS: number) => ({ startS, endS });
const listed = (review: Review) =>
  review.marks.value.map((mark) => `${mark.startS}-${mark.endS} ${mark.status}`);

function reviewOfThree() {
  const review = new Review();
  review.follow([span(100, 200), span(300, 400), span(500, 600)]);
  const mark = (index: number) => review.marks.value[index] ?? expect.unreachable();
  return { review, mark };
}

describe("a review", () => {
  it("absorbs the episodes that a new one overlaps, and cuts into rejected ones", () => {
    const { review, mark } = reviewOfThree();
    review.decide(mark(1), "rejected");
    review.place(span(150, 350));
    expect(listed(review)).toEqual(["100-350 added", "350-400 rejected", "500-600 automatic"]);
    expect(review.episodes).toEqual([span(100, 350), span(500, 600)]);
  });

  it("is unsaved exactly while it differs from the automatic result or the saved file", () => {
    const { review, mark } = reviewOfThree();
    const states = [
      () => review.decide(mark(0), "confirmed"),
      () => review.undo(),
      () => review.redo(),
      () => review.markSaved(),
      () => review.undo(),
      () => review.redo(),
      () => Object.assign(review.note, { value: "seen" }),
    ].map((step) => {
      step();
      return review.unsaved;
    });
    expect(states).toEqual([true, false, true, false, true, false, true]);
  });

  it("keeps its decisions when another method finds other episodes", () => {
    const { review, mark } = reviewOfThree();
    review.decide(mark(0), "rejected");
    review.place(span(300, 350), mark(1));
    review.follow([span(99, 250), span(300, 400), span(700, 800)]);
    expect(listed(review)).toEqual([
      "100-200 rejected",
      "200-250 automatic",
      "300-350 resized",
      "700-800 automatic",
    ]);
  });

  it("keeps marks sorted and apart under any edits, and undoes them all", () => {
    const edit = fc.tuple(
      fc.constantFrom("add", "resize", "rejected", "confirmed"),
      fc.nat(700),
      fc.integer({ min: 1, max: 300 }),
    );
    const holds = fc.property(fc.array(edit, { maxLength: 20 }), (edits) => {
      const { review, mark } = reviewOfThree();
      const before = listed(review);
      for (const [action, startS, lengthS] of edits) {
        const target = mark(startS % review.marks.value.length);
        if (action === "add" || action === "resize")
          review.place(span(startS, startS + lengthS), action === "add" ? undefined : target);
        else review.decide(target, action);
        const edges = review.marks.value.flatMap(({ startS, endS }) => [startS, endS]);
        expect(edges).toEqual(edges.toSorted((a, b) => a - b));
      }
      while (review.canUndo) review.undo();
      expect(listed(review)).toEqual(before);
    });
    fc.assert(holds, { seed: 1 });
  });
});

describe("a saved review", () => {
  const text = readFileSync(new URL("fixtures/version-1.review.json", import.meta.url), "utf8");
  const changed = (fields: object) => new Blob([JSON.stringify({ ...JSON.parse(text), ...fields })]);

  it("of version 1 opens, and is written back the same", async () => {
    expect(await isReviewFile(new Blob([text]))).toBe(true);
    const saved = await readReview(new Blob([text]));
    expect(saved.marks.map((mark) => mark.status)).toEqual([
      "added",
      "rejected",
      "confirmed",
      "resized",
      "automatic",
    ]);
    expect(JSON.parse(writeReview(saved, "0.1.0"))).toEqual(JSON.parse(text));
  });

  it.each([
    ["cut off", new Blob([text.slice(0, 200)]), "review-damaged"],
    ["another kind of JSON", new Blob(["null"]), "review-damaged"],
    ["without its recording", changed({ recording: 3 }), "review-damaged"],
    [
      "with an episode past the end",
      changed({ marks: [{ ...span(0, 900), status: "added" }] }),
      "review-damaged",
    ],
    ["with an unknown status", changed({ marks: [{ ...span(0, 9), status: "sure" }] }), "review-damaged"],
    ["from a later version", changed({ version: 2 }), "review-too-new"],
  ])("is refused when %s", async (_, file, code) => {
    await expect(readReview(file)).rejects.toMatchObject({ code });
  });
});
