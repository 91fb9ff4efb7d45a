/** Recordings for tests: synthetic ones from the project's simulator, and real ones where the databases are. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../../scripts/shell.js";

/** Five minutes of sinus rhythm on either side of five of AF. */
export const PAROXYSMAL = ["sinus:300", "af:300", "sinus:300"];

/** A new folder outside the checkout, removed after the run. */
export const scratchFolder = (): string =>
  mkdtempSync(join(process.env.AFSCOPE_SCRATCH ?? tmpdir(), "afscope-"));

const simulate = (kind: string, segments: string[]): Buffer =>
  execFileSync(join(root, "build/native/afscope-simulate"), [kind, ...segments], { maxBuffer: 1 << 30 });

export const simulatedRrMs = (segments: string[]): number[] =>
  simulate("rr", segments).toString().trim().split("\n").map(Number);

/** Lead II in microvolts, at 250 Hz. */
export function simulatedSamples(segments: string[]): number[] {
  const frames = simulate("ecg", segments);
  return Array.from({ length: frames.length / 4 }, (_, i) => frames.readInt16LE(4 * i));
}

export function writeScratch(name: string, content: string | Uint8Array, folder = scratchFolder()): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** A two-lead WFDB record. Returns the paths of its header and its signal file. */
export function writeRecord(
  name: string,
  segments: string[],
  folder = scratchFolder(),
  repeats = 1,
): [string, string] {
  const frames = Buffer.concat(Array(repeats).fill(simulate("ecg", segments)));
  const signals = ["II", "V1"].map((lead) => `${name}.dat 16 1000/mV 16 0 0 0 0 ${lead}\n`);
  return [
    writeScratch(`${name}.hea`, `${name} 2 250 ${frames.length / 4}\n${signals.join("")}`, folder),
    writeScratch(`${name}.dat`, frames, folder),
  ];
}

/** The two files of a MIT-BIH Arrhythmia record, unless AFSCOPE_DATA is not set. */
export function mitdbRecord(name: string): [string, string] | undefined {
  const data = process.env.AFSCOPE_DATA;
  return data ? [join(data, "mitdb", `${name}.hea`), join(data, "mitdb", `${name}.dat`)] : undefined;
}
