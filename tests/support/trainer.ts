import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { root } from "../../scripts/shell.js";
import { runCommand } from "./command.ts";
import { writeScratch } from "./recordings.ts";

export const runTrainer = (...args: string[]) =>
  spawnSync(join(root, "build/native/afscope-train"), args, { encoding: "utf8" });

/** The pooled figures of `afscope-train score --json`. */
export function pooledScore(...args: string[]): Record<string, number> {
  const { status, stdout, stderr } = runTrainer("score", "--json", ...args);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout).pooled;
}

/** Analyses with the WebAssembly command, and scores its results against the annotations in `folder`. */
export function scoreCommand(folder: string, ...args: string[]): Record<string, number> {
  const results = runCommand("analyze", "--json", "--beats", ...args).stdout;
  return pooledScore(folder, "--results", writeScratch("results.jsonl", results));
}
