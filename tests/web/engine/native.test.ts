import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { root } from "../../../scripts/shell.js";
import type { Result, Span } from "../../../web/engine/types.ts";
import { analyzed, jsonLines } from "../../support/command.ts";
import { mitdbRecord, writeRecord } from "../../support/recordings.ts";

// The builds differ in their C library's exp and log, and in how Eigen orders its sums.
const BEAT_TOLERANCE_S = 0.001;
const EDGE_TOLERANCE_S = 2;

const edges = (spans: Span[]): number[] => spans.flatMap(({ startS, endS }) => [startS, endS]);

function expectClose(actual: number[], expected: number[], tolerance: number): void {
  expect(actual).toHaveLength(expected.length);
  expect(actual.filter((value, i) => Math.abs(value - Number(expected[i])) > tolerance)).toEqual([]);
}

function expectAgreement(path: string, method: string): void {
  const args = [path, "--beats", "--method", method];
  const output = execFileSync(join(root, "build/native/afscope-native"), args, { encoding: "utf8" });
  const [native] = jsonLines(output) as [Result];
  const [wasm] = analyzed(...args) as [Result];
  expect(wasm.verdict).toBe(native.verdict);
  expect(wasm.beatsS?.length).toBeGreaterThan(100);
  expectClose(wasm.beatsS ?? [], native.beatsS ?? [], BEAT_TOLERANCE_S);
  expectClose(edges(wasm.episodes), edges(native.episodes), EDGE_TOLERANCE_S);
  expectClose(edges(wasm.unreadable), edges(native.unreadable), EDGE_TOLERANCE_S);
}

describe("native against WebAssembly", () => {
  const [synthetic] = writeRecord("mixed", ["sinus:90", "af:90", "noise:30", "bigeminy:60", "paced:30"]);
  it.each(["fused", "lsvm", "markov", "histogram", "strip", "atrial"])("%s on a simulated ECG", (method) =>
    expectAgreement(synthetic, method),
  );

  it.for(["100", "108", "201", "203", "207", "210", "217", "222"])("fused on MITDB %s", (name, { skip }) => {
    const [header] = mitdbRecord(name) ?? skip("AFSCOPE_DATA is not set");
    expectAgreement(header, "fused");
  });
});
