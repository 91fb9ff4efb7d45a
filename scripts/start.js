// Builds, then serves the site. Arguments go to `vite preview`: npm start -- --port 8080 --host
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root, run } from "./shell.js";

run(process.execPath, ["scripts/build.js"]);
// Vite runs in this process, so that the server ends with it.
process.argv.splice(2, 0, "preview");
await import(pathToFileURL(join(root, "node_modules/vite/bin/vite.js")).href);
