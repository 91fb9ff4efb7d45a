import type { Span } from "../../engine/types.ts";
import type { Analysis } from "../../engine/workspace-types.ts";
import { pause } from "../base/cell.ts";
import { beatAt, clamp, lengthS, union } from "../base/spans.ts";

const FASTEST_BPM = 255;
/** Shorter stretches are the rims of noise, and would only clutter a chart. */
const SHORTEST_UNJUDGED_S = 10;
/** A few milliseconds of work, after which the page gets a turn. */
const BEATS_PER_TURN = 1 << 18;

/** An analysis in the form that the charts read. */
export interface Beats {
  timesS: Float64Array;
  /** The rate from the interval that ends on each beat; 0 where that interval touches unreadable time. */
  ratesBpm: Uint8Array;
  /** A rate that all but stray beats stay under, as the top of an axis. */
  topBpm: number;
  /** The time that the result says nothing about: unreadable, or not judged by the method. */
  unread: Span[];
}

function fillRates(ratesBpm: Uint8Array, timesS: Float64Array, first: number, end: number): void {
  for (let i = Math.max(first, 1); i < end; i++) {
    ratesBpm[i] = clamp(60 / ((timesS[i] as number) - (timesS[i - 1] as number)) + 0.5, 1, FASTEST_BPM);
  }
}

function unjudgedIn({ beatsS, scores }: Analysis, first: number, end: number): Span[] {
  const spans: Span[] = [];
  for (let i = first; i < end; i++) {
    if (!Number.isNaN(scores[i])) continue;
    const startS = i > 0 ? (beatsS[i - 1] as number) : 0;
    while (i + 1 < end && Number.isNaN(scores[i + 1])) i++;
    spans.push({ startS, endS: beatsS[i] as number });
  }
  return spans;
}

function topOf(ratesBpm: Uint8Array, highestBpm: number): number {
  const stride = Math.ceil(ratesBpm.length / 5000);
  const length = Math.floor(ratesBpm.length / stride);
  const sample = Uint8Array.from({ length }, (_, i) => ratesBpm[i * stride] ?? 0).sort();
  const highBpm = Math.max(sample[Math.floor(sample.length * 0.995)] ?? 0, highestBpm);
  return Math.max(120, Math.ceil((highBpm + 10) / 20) * 20);
}

export async function beatsOf(analysis: Analysis): Promise<Beats> {
  const { beatsS, result } = analysis;
  const ratesBpm = new Uint8Array(beatsS.length);
  const runs: Span[][] = [];
  for (let first = 0; first < beatsS.length; first += BEATS_PER_TURN) {
    if (first > 0) await pause();
    const end = Math.min(beatsS.length, first + BEATS_PER_TURN);
    fillRates(ratesBpm, beatsS, first, end);
    // A strip's class stands for all of its beats.
    if (result.rhythm === null) runs.push(unjudgedIn(analysis, first, end));
  }
  for (const { startS, endS } of result.unreadable) {
    ratesBpm.fill(0, beatAt(beatsS, startS + 1e-6), beatAt(beatsS, endS - 1e-6) + 1);
  }
  const unjudged = union(runs.flat()).filter((span) => lengthS(span) >= SHORTEST_UNJUDGED_S);
  const unread = union([...result.unreadable, ...unjudged]);
  return { timesS: beatsS, ratesBpm, topBpm: topOf(ratesBpm, result.summary.maxHr ?? 0), unread };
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
