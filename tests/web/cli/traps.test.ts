/** Signals that have broken other tools, as CSV files through the command. Each must give the clean file's beats. */
import { beforeAll, describe, expect, it } from "vitest";
import { analyzed } from "../../support/command.ts";
import { simulatedSamples, writeScratch } from "../../support/recordings.ts";

const RATE_HZ = 250;

type Row = [timeS: number, microvolts: number];

describe("traps in an ECG", () => {
  let clean: Row[] = [];
  let cleanBeatsS: number[] = [];

  function analyse(rows: Row[]) {
    const text = rows.map(([timeS, microvolts]) => `${timeS.toFixed(4)},${microvolts}\n`).join("");
    const [result] = analyzed("--beats", writeScratch("trap.csv", `time (s),ECG (uV)\n${text}`));
    if (!result || result.error) throw new Error(result?.error?.message);
    return result;
  }

  const changed = (change: (microvolts: number, timeS: number) => number) =>
    clean.map(([timeS, uv]): Row => [timeS, change(uv, timeS)]);
  const late = (beatsS: number[] = []) => beatsS.filter((timeS) => timeS > 70);

  function expectLateBeats(beatsS: number[] | undefined, stretch = 1): void {
    const found = late(beatsS?.map((timeS) => timeS / stretch));
    expect(found).toHaveLength(late(cleanBeatsS).length);
    for (const [i, timeS] of late(cleanBeatsS).entries())
      expect(Math.abs((found[i] ?? 0) - timeS)).toBeLessThan(0.03);
  }

  beforeAll(() => {
    clean = simulatedSamples(["sinus:180"]).map((microvolts, i) => [i / RATE_HZ, microvolts]);
    cleanBeatsS = analyse(clean).beatsS ?? [];
    expect(late(cleanBeatsS).length).toBeGreaterThan(90);
  });

  it.each<[string, (microvolts: number, timeS: number) => number]>([
    ["one NaN", (uv, timeS) => (timeS === 40 ? Number.NaN : uv)],
    ["clipping", (uv) => Math.min(uv, 500)],
    ["a downward QRS", (uv) => -uv],
  ])("%s changes nothing", (_name, change) => {
    const result = analyse(changed(change));
    expectLateBeats(result.beatsS);
    expect(result.verdict).toBe("no-af");
  });

  it.each<[string, string, () => Row[]]>([
    ["a run of NaN", "gap", () => changed((uv, timeS) => (timeS >= 30 && timeS < 60 ? Number.NaN : uv))],
    ["missing rows", "gap", () => clean.filter(([timeS]) => timeS < 30 || timeS >= 60)],
    ["a flat start", "flat", () => changed((uv, timeS) => (timeS < 30 ? 0 : uv))],
  ])("%s is unreadable and shifts nothing", (_name, reason, rows) => {
    const result = analyse(rows());
    expectLateBeats(result.beatsS);
    const spans = result.unreadable.filter((span) => span.reason === reason);
    expect(Math.abs(spans.reduce((sum, span) => sum + span.endS - span.startS, 0) - 30)).toBeLessThan(3);
    expect(result.episodes).toEqual([]);
  });

  it("times follow a true rate that is not the nominal one", () => {
    const stretch = 1.005;
    expectLateBeats(analyse(clean.map(([timeS, uv]) => [timeS * stretch, uv])).beatsS, stretch);
  });

  it.each<[string, () => Row[]]>([
    ["three beats", () => clean.filter(([timeS]) => timeS < (cleanBeatsS[2] ?? 0) + 0.4)],
    ["no beat", () => changed(() => 0)],
    [
      "an open input that picks up the mains",
      () => changed((_uv, timeS) => 176_000 + 900 * Math.sin(2 * Math.PI * 50.02 * timeS)),
    ],
  ])("%s is inconclusive", (_name, rows) => {
    expect(analyse(rows()).verdict).toBe("inconclusive");
  });
});
