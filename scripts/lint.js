// Checks format, lint and types. With arguments, checks only the C++ under those folders.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { configure } from "./cmake.js";
import { fail, root, run } from "./shell.js";
import { tidy } from "./tidy.js";

const chosen = process.argv.slice(2);
if (chosen.length === 0) {
  run("biome", ["check", "--error-on-warnings"]);
  run("tsc", []);
}

const files = (chosen.length > 0 ? chosen : ["cpp", "tests"])
  .flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, String(name))),
  )
  .filter((path) => /\.(cpp|h)$/.test(path))
  .sort();
run("clang-format", ["--dry-run", "--Werror", ...files]);

// For its links to the header-only libraries.
configure("wasm");
if (!(await tidy(files.filter((path) => path.endsWith(".cpp"))))) fail("clang-tidy found problems.");
