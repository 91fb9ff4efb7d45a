import type { Span, Unreadable } from "../../engine/types.ts";
import type { Child } from "../base/dom.ts";
import type { Times } from "../base/format.ts";
import { overlaps, within } from "../base/spans.ts";
import type { Mark } from "../state/review.ts";
import type { Beats } from "./beats.ts";
import { bands, hatched, label, path, type TimeScale } from "./drawing.ts";

/** A stretch of time drawn across a sheet of ECG paper or a tachogram. */
export interface Row {
  scale: TimeScale;
  top: number;
  height: number;
}

/** A drawing, and where its rows lie. */
export interface Sheet {
  width: number;
  height: number;
  rows: Row[];
  content: Child;
}

/** What is known of a recording apart from its waveform. */
export interface Context {
  times: Times;
  beats: Beats;
}

const BAR_PX = 4;
/** Clear of the time that stands at the foot of a row of paper. */
const NAMES_FROM_PX = 60;
const UNREADABLE_NAMES = { noise: "Unreadable: noise", flat: "Unreadable: flat", gap: "No signal" };
const MARK_NAMES = {
  automatic: "AF",
  confirmed: "AF, confirmed",
  resized: "AF, resized",
  added: "AF, added",
  rejected: "Rejected",
};

/** A named bar along the foot of a row for each episode, and for unreadable time. */
export function rowFindings(
  { scale, top, height }: Row,
  marks: readonly Mark[],
  unreadable: Unreadable[],
): Child {
  const bottom = top + height;
  const name = (span: Span, text: string, y: number, className: string): Child => {
    const left = Math.max(NAMES_FROM_PX, scale.inside(span.startS));
    return (
      scale.inside(span.endS) - left > text.length * 6.5 + 8 && label(text, left + 5, y, "start", className)
    );
  };
  const noise = within(unreadable, scale.window);
  return [
    // The hatching keeps off the trace, which a person may still be able to read.
    path("unreadable", bands(noise, scale, top, height)),
    hatched(bands(noise, scale, bottom - 3 * BAR_PX, 3 * BAR_PX)),
    noise.map((span) => name(span, UNREADABLE_NAMES[span.reason], top + 30, "halo")),
    marks
      .filter((mark) => overlaps(mark, scale.window))
      .map((mark) => {
        const rejected = mark.status === "rejected";
        return [
          path(rejected ? "rejected" : "af", bands([mark], scale, bottom - BAR_PX - 1, BAR_PX)),
          name(mark, MARK_NAMES[mark.status], bottom - 9, rejected ? "halo" : "halo af-name"),
        ];
      }),
  ];
}
