import { Cell, watch } from "../base/cell.ts";
import { button, card, enable, field, fileInput, PAGE_ROWS, pager, table } from "../base/controls.ts";
import { type Child, fill, h } from "../base/dom.ts";
import { count, duration, rounded } from "../base/format.ts";
import { lengthS, longestOf } from "../base/spans.ts";
import type { Mark } from "../state/review.ts";
import { openReview, saveReview } from "../state/saved-reviews.ts";
import type { Viewer } from "../state/viewer.ts";
import { statusTag } from "./episode-bar.ts";

function episodeTable(viewer: Viewer, marks: readonly Mark[]): HTMLElement {
  const cells = (mark: Mark): Child[] => [
    button(viewer.times.moment(mark.startS), () => {}, { look: "link", key: String(mark.startS) }),
    duration(lengthS(mark)),
    rounded(viewer.episodeOf(mark)?.meanHr ?? null),
    statusTag(mark),
  ];
  const view = table(["Start", "Length", "bpm", "Status"], marks.map(cells));
  view.className = "choosable";
  const { chosen } = viewer;
  for (const [index, mark] of marks.entries()) {
    const row = view.tBodies[0]?.rows[index];
    if (mark === chosen) row?.setAttribute("aria-current", "true");
    row?.addEventListener("click", () => viewer.reveal(mark.startS));
  }
  return view;
}

/** Scrolls the list, and nothing around it, so that its current row can be seen. */
function keepInSight(scroller: HTMLElement): void {
  const row = scroller.querySelector<HTMLElement>("[aria-current]");
  if (!row) return;
  const above = row.offsetTop - row.offsetHeight;
  const below = row.offsetTop + row.offsetHeight - scroller.clientHeight;
  scroller.scrollTop = Math.min(above, Math.max(below, scroller.scrollTop));
}

function pauseList(viewer: Viewer): Child {
  const { pauses } = viewer.result;
  const rows = longestOf(pauses, PAGE_ROWS).map((pause) => [
    button(viewer.times.moment(pause.startS), () => viewer.reveal(pause.startS), { look: "link" }),
    duration(lengthS(pause)),
  ]);
  const title =
    pauses.length > rows.length ? `The ${rows.length} longest pauses` : count(pauses.length, "pause");
  return (
    rows.length > 0 &&
    h(
      "details",
      "pauses",
      h("summary", {}, h("span", "as-link", title)),
      h("div", "scroller", table(["Start", "Length"], rows)),
    )
  );
}

function saving(viewer: Viewer): Child {
  const { review, scope, session, entry } = viewer;
  const note = h("textarea", { rows: 2, maxlength: 4000, placeholder: "Printed in the report" });
  note.addEventListener("input", () => {
    review.note.value = note.value;
  });
  const picker = fileInput(
    { accept: ".json,application/json" },
    ([file]) => file && void openReview(session, file),
  );
  const state = h("p", { class: "hint", role: "status" });
  watch(scope, [review.marks, review.note, review.saved], () => {
    if (note.value !== review.note.value) note.value = review.note.value;
    state.textContent = review.unsaved
      ? "Unsaved changes"
      : review.saved.value.marks
        ? "Saved in a file"
        : "Nothing is stored unless you save it";
    state.classList.toggle("unsaved", review.unsaved);
  });
  return h(
    "div",
    "saving stack tight",
    field("Note", note),
    h(
      "div",
      "tools",
      button("Save review", () => saveReview(entry), { icon: "download" }),
      button("Open review", () => picker.click()),
    ),
    state,
  );
}

/** The list of episodes, with undo and the saved review. */
export function episodesView(viewer: Viewer): HTMLElement {
  const { scope, review, entry } = viewer;
  const page = new Cell(0);
  const [list, foot] = [h("div", "scroller"), h("div", "card-foot")];
  const undo = button("Undo", () => review.undo(), { icon: "undo", look: "icon-only" });
  const redo = button("Redo", () => review.redo(), { icon: "redo", look: "icon-only" });
  const add = (): void => {
    viewer.editor.value = "add";
  };

  watch(scope, [viewer.choice, review.marks], () => {
    const marks = review.marks.value;
    const { chosen } = viewer;
    const index = chosen ? marks.indexOf(chosen) : Math.min(page.value * PAGE_ROWS, marks.length - 1);
    page.value = Math.floor(Math.max(0, index) / PAGE_ROWS);
    enable(undo, review.canUndo);
    enable(redo, review.canRedo);
  });
  watch(scope, [viewer.choice, review.marks, entry.reviewed, page], () => {
    const marks = review.marks.value;
    const shown = marks.slice(page.value * PAGE_ROWS, (page.value + 1) * PAGE_ROWS);
    fill(
      list,
      marks.length > 0
        ? episodeTable(viewer, shown)
        : h("p", "muted", "None is marked. If you see one, you can add it."),
    );
    fill(
      foot,
      button("Add episode", add, { icon: "plus" }),
      pager(marks.length, page.value, (next) => {
        page.value = next;
      }),
    );
    requestAnimationFrame(() => keepInSight(list));
  });
  const view = card(
    "Episodes",
    h("div", "joined", undo, redo),
    list,
    foot,
    pauseList(viewer),
    saving(viewer),
  );
  view.classList.add("episodes");
  return view;
}
