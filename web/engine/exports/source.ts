import type { Findings, Result, Span } from "../types.ts";

/** What an export is made from. */
export interface ExportSource {
  result: Result;
  beatsS: ArrayLike<number>;
  /** The findings after a review. They take the place of the automatic ones, and the export says so. */
  reviewed?: Findings | null;
}

export function findingsOf(source: ExportSource): Findings {
  return source.reviewed ?? source.result;
}

/** Gives a look-up of the first span that reaches a time. Spans are sorted and disjoint; times must not fall. */
export function spanCursor<T extends Span>(spans: readonly T[]): (timeS: number) => T | undefined {
  let index = 0;
  return (timeS) => {
    while ((spans[index]?.endS ?? Number.POSITIVE_INFINITY) < timeS) index++;
    return spans[index];
  };
}
