import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { root } from "../../scripts/shell.js";
import type { Refusal, Result } from "../../web/engine/types.ts";

export const COMMAND = join(root, "dist/package/afscope.cjs");

export const runCommand = (...args: string[]) =>
  spawnSync(process.execPath, [COMMAND, ...args], { encoding: "utf8", maxBuffer: 1 << 30 });

export const jsonLines = (text: string): (Result & Partial<Refusal>)[] =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** What `afscope analyze --json` prints. */
export const analyzed = (...args: string[]) => jsonLines(runCommand("analyze", "--json", ...args).stdout);
