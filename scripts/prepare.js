// npm runs this before it packs the package or installs it from a git URL or a folder. It also runs it after
// a plain `npm install` in the checkout, where nobody has asked for a build yet.
import { root, run } from "./shell.js";

const { npm_command: command = "", npm_config_global: isGlobal, INIT_CWD: startedIn = root } = process.env;
const isOwnInstall =
  ["install", "ci"].includes(command) && isGlobal !== "true" && `${startedIn}/`.startsWith(`${root}/`);
// Before version 11, `npm pack --ignore-scripts` runs this all the same.
if (!isOwnInstall && process.env.npm_config_ignore_scripts !== "true")
  run(process.execPath, ["scripts/build.js", "package"]);
