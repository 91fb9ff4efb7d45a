import type { Span } from "../../engine/types.ts";
import { svg } from "../base/dom.ts";
import { DAY_S, duration, HOUR_S, percent, type Times } from "../base/format.ts";
import { lengthS, subtract, within } from "../base/spans.ts";
import { box, chart, hatched, label, levels, multiples, path, type TimeScale } from "./drawing.ts";

export type Period = "hour" | "day";

export interface BurdenBin extends Span {
  name: string;
  readableS: number;
  /** AF time over readable time; null where nothing could be read. */
  percent: number | null;
}

/** The periods that a recording is long enough to be split into. */
export function periodsFor(durationS: number): Period[] {
  if (durationS > 1.5 * DAY_S) return ["hour", "day"];
  return durationS > HOUR_S ? ["hour"] : [];
}

/** Burden in each hour or day: of the clock if the start is known, else counted from the start. */
export function burdenBins(period: Period, times: Times, episodes: Span[], unreadable: Span[]): BurdenBin[] {
  const stepS = period === "day" ? DAY_S : HOUR_S;
  const total = (spans: Span[]): number => spans.reduce((sum, span) => sum + lengthS(span), 0);
  const firstS = -(times.phaseS % stepS);
  return multiples(stepS, 0, times.durationS - firstS - 1e-3).map((offsetS) => {
    const bin = {
      startS: Math.max(0, firstS + offsetS),
      endS: Math.min(times.durationS, firstS + offsetS + stepS),
    };
    const readable = subtract(bin, unreadable);
    const readableS = total(readable);
    const afS = readableS - total(readable.flatMap((part) => subtract(part, episodes)));
    const name = period === "day" ? times.day(bin.startS) : times.moment(bin.startS);
    return { ...bin, name, readableS, percent: readableS > 0 ? (100 * afS) / readableS : null };
  });
}

export function burdenBars(bins: BurdenBin[], period: Period, scale: TimeScale): SVGSVGElement {
  const [top, bottom] = [14, 62];
  const yOf = (value: number): number => bottom - (value / 100) * (bottom - top);
  const bars = within(bins, scale.window).map((bin) => {
    const room = scale.inside(bin.endS) - scale.inside(bin.startS);
    const gap = room > 5 ? Math.min(room / 8, 4) : 0;
    const [left, width] = [scale.inside(bin.startS) + gap, room - 2 * gap];
    // The least AF still makes a bar that can be seen.
    const height = bin.percent ? Math.max(1.5, bottom - yOf(bin.percent)) : 0;
    const column = box(left, top, width, bottom - top);
    return {
      bin,
      room,
      column,
      middle: left + width / 2,
      bar: height > 0 ? box(left, bottom - height, width, height) : "",
    };
  });
  const roomy = bars.filter(({ room }) => room > 30);
  return chart(
    scale.right,
    bottom + 6,
    `AF burden by ${period}, as bars from 0 to 100%`,
    path("track", bars.map(({ column }) => column).join("")),
    levels([0, 100], yOf, scale.left, scale.left, "%"),
    hatched(bars.map(({ bin, column }) => (bin.percent === null ? column : "")).join("")),
    path("af", bars.map(({ bar }) => bar).join("")),
    roomy.map(({ bin, middle }) => {
      const value = bin.percent ?? 0;
      const text = value < 1 ? "<1" : value > 99 && value < 100 - 1e-6 ? ">99" : String(Math.round(value));
      return value > 0 && label(`${text}%`, middle, yOf(value) - 4, "middle");
    }),
    roomy.map(({ bin, column }) =>
      svg(
        "path",
        { class: "hit", d: column },
        svg("title", {}, `${bin.name}: ${percent(bin.percent)} of ${duration(bin.readableS)}`),
      ),
    ),
  );
}
