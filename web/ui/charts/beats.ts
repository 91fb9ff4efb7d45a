import type { Span } from "../../engine/types.ts";
import type { Analysis } from "../../engine/workspace-types.ts";
import { beatAt, clamp, union } from "../base/spans.ts";

const FASTEST_BPM = 255;
/** Shorter stretches are the rims of noise, and would only clutter a chart. */
const SHORTEST_UNJUDGED_S = 10;

export interface Beats {
  timesS: Float64Array;
  /** The rate from the interval that ends on each beat; 0 where that interval touches unreadable time. */
  ratesBpm: Uint8Array;
  /** A rate that all but stray beats stay under, as the top of an axis. */
  topBpm: number;
}

export function beatsOf({ beatsS, result }: Pick<Analysis, "beatsS" | "result">): Beats {
  const ratesBpm = new Uint8Array(beatsS.length);
  for (let i = 1; i < beatsS.length; i++) {
    const bpm = 60 / ((beatsS[i] as number) - (beatsS[i - 1] as number)) + 0.5;
    ratesBpm[i] = clamp(bpm, 1, FASTEST_BPM);
  }
  for (const { startS, endS } of result.unreadable) {
    ratesBpm.fill(0, beatAt(beatsS, startS + 1e-6), beatAt(beatsS, endS - 1e-6) + 1);
  }
  const stride = Math.ceil(ratesBpm.length / 20_000);
  const sample = Uint8Array.from(
    { length: Math.floor(ratesBpm.length / stride) },
    (_, i) => ratesBpm[i * stride] ?? 0,
  ).sort();
  const highBpm = Math.max(sample[Math.floor(sample.length * 0.995)] ?? 0, result.summary.maxHr ?? 0);
  return { timesS: beatsS, ratesBpm, topBpm: Math.max(120, Math.ceil((highBpm + 10) / 20) * 20) };
}

/** The time that a result says nothing about: unreadable, or a stretch of beats that the method could not judge. */
export function unreadTime({ beatsS, scores, result }: Analysis): Span[] {
  const unjudged: Span[] = [];
  // A strip's class stands for all of its beats.
  for (let i = 0; i < scores.length && result.rhythm === null; i++) {
    if (!Number.isNaN(scores[i])) continue;
    const startS = beatsS[i - 1] ?? 0;
    while (Number.isNaN(scores[i + 1])) i++;
    const endS = beatsS[i] as number;
    if (endS - startS >= SHORTEST_UNJUDGED_S) unjudged.push({ startS, endS });
  }
  return union([...result.unreadable, ...unjudged]);
}

/** The interval that ends on a beat; NaN if there is none that can be trusted. */
export function intervalMs({ timesS, ratesBpm }: Beats, index: number): number {
  return ratesBpm[index] ? ((timesS[index] as number) - (timesS[index - 1] as number)) * 1000 : Number.NaN;
}

/** The indices of the beats in a window: all, or at most `most` of them spread evenly. */
export function beatsIn({ timesS }: Beats, window: Span, most = Number.POSITIVE_INFINITY): number[] {
  const first = beatAt(timesS, window.startS);
  const total = beatAt(timesS, window.endS) - first;
  const length = Math.min(total, most);
  return Array.from({ length }, (_, i) => first + Math.floor((i * total) / length));
}
