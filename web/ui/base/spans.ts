import type { Span } from "../../engine/types.ts";

export const lengthS = (span: Span): number => span.endS - span.startS;
export const overlaps = (a: Span, b: Span): boolean => a.startS < b.endS && b.startS < a.endS;
export const clamp = (value: number, low: number, high: number): number =>
  Math.max(low, Math.min(high, value));

/** The first index from 0 to `count` at which `reached` holds, given that it goes on holding from there. */
export function bisect(count: number, reached: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the first beat at or after a time. */
export function beatAt(beatsS: Float64Array, timeS: number): number {
  return bisect(beatsS.length, (i) => (beatsS[i] as number) >= timeS);
}

/** Of sorted, disjoint spans, those that reach into a window. */
export function within<T extends Span>(spans: readonly T[], window: Span): T[] {
  const first = bisect(spans.length, (i) => (spans[i] as T).endS > window.startS);
  const end = bisect(spans.length, (i) => (spans[i] as T).startS >= window.endS);
  return spans.slice(first, end);
}

/** What is left of a span without sorted, disjoint holes. */
export function subtract(span: Span, holes: readonly Span[]): Span[] {
  const left: Span[] = [];
  let startS = span.startS;
  for (const hole of within(holes, span)) {
    if (hole.startS > startS) left.push({ startS, endS: hole.startS });
    startS = hole.endS;
  }
  if (startS < span.endS) left.push({ startS, endS: span.endS });
  return left;
}

/** The time that any of the spans covers, sorted and disjoint. */
export function union(spans: readonly Span[]): Span[] {
  const merged: Span[] = [];
  for (const { startS, endS } of spans.toSorted((a, b) => a.startS - b.startS)) {
    const last = merged.at(-1);
    if (last && startS <= last.endS) last.endS = Math.max(last.endS, endS);
    else merged.push({ startS, endS });
  }
  return merged;
}

export function longest<T extends Span>(spans: readonly T[]): T | undefined {
  return spans.reduce<T | undefined>(
    (best, span) => (best && lengthS(best) >= lengthS(span) ? best : span),
    undefined,
  );
}

/** The `most` longest spans, in order of time. */
export function longestOf<T extends Span>(spans: readonly T[], most: number): T[] {
  return spans
    .toSorted((a, b) => lengthS(b) - lengthS(a))
    .slice(0, most)
    .sort((a, b) => a.startS - b.startS);
}

/** A window of the given length, moved and if need be cut to lie inside a recording. */
export function windowAt(startS: number, wantedS: number, durationS: number): Span {
  const start = clamp(startS, 0, Math.max(0, durationS - wantedS));
  return { startS: start, endS: Math.min(durationS, start + wantedS) };
}
