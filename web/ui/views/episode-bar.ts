import type { Span } from "../../engine/types.ts";
import { watch } from "../base/cell.ts";
import { button, field, form, submitButton } from "../base/controls.ts";
import { type Child, fill, h } from "../base/dom.ts";
import { confidence, count, duration } from "../base/format.ts";
import { lengthS } from "../base/spans.ts";
import { TimeInput } from "../base/time-input.ts";
import type { Mark } from "../state/review.ts";
import type { Viewer } from "../state/viewer.ts";
import { STATUS_NAMES } from "../wording.ts";
import { ordered } from "./calipers.ts";

export function statusTag({ status }: Mark): HTMLElement {
  return h("span", `status ${status}`, STATUS_NAMES[status]);
}

/** Start and end fields, for a new episode or for the chosen one. */
function editor(viewer: Viewer, old: Mark | undefined, close: () => void): HTMLElement {
  const measured = viewer.calipers.value && ordered(viewer.calipers.value);
  const proposed: Span = old ?? measured ?? viewer.detail.value;
  const [start, end] = [new TimeInput(viewer.times), new TimeInput(viewer.times)];
  start.show(proposed.startS);
  end.show(proposed.endS);
  const submit = (): void => {
    const startS = start.read();
    const endS = startS === null ? null : end.read();
    if (startS === null || endS === null) return;
    if (endS <= startS) {
      end.refuse("The end must come after the start.");
      return;
    }
    viewer.choose(viewer.review.place({ startS, endS }, old));
    close();
  };
  const view = form(
    "tools",
    submit,
    h("strong", {}, old ? "Resize episode" : "New episode"),
    field("Start", start.element),
    field("End", end.element),
    submitButton(old ? "Apply" : "Add", "primary"),
    button("Cancel", close),
  );
  view.addEventListener("keydown", (event) => event.key === "Escape" && close());
  return view;
}

function facts(viewer: Viewer, mark: Mark): Child {
  const marks = viewer.review.marks.value;
  const episode = viewer.episodeOf(mark);
  const sure =
    mark.status !== "added" && episode?.confidence != null && `confidence ${confidence(episode.confidence)}`;
  const kind = episode?.brief && !viewer.isStrip && "brief run";
  return [
    h(
      "p",
      {},
      h("strong", {}, `Episode ${marks.indexOf(mark) + 1} of ${marks.length}`),
      " ",
      statusTag(mark),
    ),
    h(
      "p",
      "hint",
      [duration(lengthS(mark)), kind, sure].filter(Boolean).join(" · "),
      !viewer.isStrip && [
        " · ",
        button("Onset", () => viewer.show(mark.startS), { look: "link" }),
        " ",
        button("End", () => viewer.show(mark.endS, 0.6), { look: "link" }),
      ],
    ),
  ];
}

/** The chosen episode, the way to its neighbours, and the reviewer's decisions on it. */
export function episodeBar(viewer: Viewer): HTMLElement {
  const { scope, review } = viewer;
  const [bar, editing] = [h("div", "episode-bar"), h("div", "episode-bar")];

  watch(scope, [review.marks, viewer.choice, viewer.detail, viewer.editor, viewer.entry.reviewed], () => {
    const { chosen } = viewer;
    bar.hidden = review.marks.value.length === 0 || viewer.editor.value !== null;
    const stepper = (label: string, direction: 1 | -1) =>
      button(label, () => viewer.step(direction), {
        icon: direction > 0 ? "right" : "left",
        look: "icon-only",
        enabled: viewer.neighbour(direction) !== undefined,
      });
    const resize = (): void => {
      viewer.editor.value = "resize";
    };
    fill(
      bar,
      h("div", "joined", stepper("Previous episode", -1), stepper("Next episode", 1)),
      h(
        "div",
        "episode-facts",
        chosen
          ? facts(viewer, chosen)
          : h("p", "muted", `${count(review.marks.value.length, "episode")}, none chosen`),
      ),
      h(
        "div",
        "tools",
        button("Confirm", () => viewer.decide("confirmed"), {
          icon: "check",
          enabled: !!chosen && chosen.status !== "confirmed",
        }),
        button("Reject", () => viewer.decide("rejected"), {
          icon: "close",
          enabled: !!chosen && chosen.status !== "rejected",
        }),
        button("Resize", resize, { icon: "edit", enabled: !!chosen }),
      ),
    );
  });

  const close = (): void => {
    viewer.editor.value = null;
    bar.closest(".card")?.querySelector<HTMLElement>(".sheet")?.focus({ preventScroll: true });
  };
  // The form is about one mark, so it gives way when another is chosen or an undo replaces it.
  watch(scope, [viewer.choice, review.marks], () => {
    if (viewer.editor.value === "resize") viewer.editor.value = null;
  });
  watch(scope, [viewer.editor], () => {
    const mode = viewer.editor.value;
    editing.hidden = !mode;
    fill(editing, mode && editor(viewer, (mode === "resize" && viewer.chosen) || undefined, close));
    editing.querySelector("input")?.focus();
  });
  return h("div", "contents", bar, editing);
}
