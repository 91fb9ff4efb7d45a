// clang-tidy spends most of its time in the standard headers, so each process is given many files as one unit.
import { execFile, execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { jobs } from "./cmake.js";
import { root } from "./shell.js";

const MOST_FILES_IN_UNIT = 30;
const folder = join(root, "build", "tidy");

/**
 * The names that a file defines outside any class or function, which clang-format puts at the margin.
 * @param {string} path
 */
function topLevelNames(path) {
  const definitions =
    /^(?!namespace|template|TEST|INSTANTIATE)[a-zA-Z][^=({[\n]*?[ &*](\w+)(?: final)?(?: =| :| ?[({[;])/gm;
  return [...readFileSync(join(root, path), "utf8").matchAll(definitions)].map((match) => match[1]);
}

/**
 * Puts each file in the first unit in which its names are free.
 * @param {string[]} paths
 */
function unitsOf(paths) {
  /** @type {{ paths: string[], names: Set<unknown> }[]} */
  const units = [];
  for (const path of paths) {
    const names = topLevelNames(path);
    let unit = units.find(
      (u) => u.paths.length < MOST_FILES_IN_UNIT && !names.some((name) => u.names.has(name)),
    );
    if (!unit) {
      unit = { paths: [], names: new Set() };
      units.push(unit);
    }
    unit.paths.push(path);
    for (const name of names) unit.names.add(name);
  }
  return units.map((unit) => unit.paths);
}

/**
 * @param {string[]} paths
 * @returns {Promise<string | undefined>} the findings, if there are any
 */
function check(paths) {
  const source = join(folder, String(paths[0]).replaceAll("/", "-"));
  writeFileSync(source, paths.map((path) => `#include "${join(root, path)}"  // NOLINT\n`).join(""));
  const flags = [
    "-std=c++20",
    "-Icpp",
    "-Itests/cpp",
    "-isystem",
    "build/wasm/libraries",
    '-DAFSCOPE_VERSION=""',
  ];
  if (paths[0]?.startsWith("cpp/wasm/")) {
    flags.push(...execFileSync("em++", ["--cflags"], { encoding: "utf8" }).trim().split(/\s+/));
  }
  return new Promise((resolve) => {
    execFile(
      "clang-tidy",
      ["--quiet", source, "--", ...flags],
      { cwd: root, maxBuffer: 1 << 28 },
      (error, stdout) => resolve(error ? stdout || error.message : undefined),
    );
  });
}

/**
 * Prints the findings in these source files and their headers, and returns whether there were none.
 * @param {string[]} paths
 */
export async function tidy(paths) {
  mkdirSync(folder, { recursive: true });
  const kinds = [/^cpp\/(?!wasm)/, /^tests\//, /^cpp\/wasm\//];
  const waiting = kinds.flatMap((kind) => unitsOf(paths.filter((path) => kind.test(path))));
  let isClean = true;
  const work = async () => {
    for (let unit = waiting.shift(); unit; unit = waiting.shift()) {
      const findings = await check(unit);
      const errors = findings?.split("\n").filter((line) => line.endsWith("[clang-diagnostic-error]")) ?? [];
      if (errors.length > 0 && unit.length > 1) {
        // Files that do not compile together are parted, and only a file by itself can fail to compile.
        const clashing = unit.filter((path) => errors.some((line) => line.includes(path)));
        const apart = clashing.length > 0 ? clashing : unit;
        const rest = unit.filter((path) => !apart.includes(path));
        waiting.push(...apart.map((path) => [path]), ...(rest.length > 0 ? [rest] : []));
      } else if (findings) {
        console.error(findings);
        isClean = false;
      }
    }
  };
  await Promise.all(Array.from({ length: Number(jobs) }, work));
  return isClean;
}
