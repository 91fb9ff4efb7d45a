// npm runs this before it packs the package, or installs it from a git URL or a folder. It also runs it on a
// few occasions when nobody has asked for a build.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./shell.js";

const { npm_command: command = "", INIT_CWD: startedIn = root, ...env } = process.env;
const isOwnInstall =
  ["install", "ci"].includes(command) &&
  env.npm_config_global !== "true" &&
  `${startedIn}/`.startsWith(`${root}/`);
const isNpxAfterBuild = command === "exec" && existsSync(join(root, "dist/package/afscope.cjs"));
// Before version 11, `npm pack --ignore-scripts` runs this all the same.
const isIgnored = env.npm_config_ignore_scripts === "true";

if (!isOwnInstall && !isNpxAfterBuild && !isIgnored) run(process.execPath, ["scripts/build.js", "package"]);
