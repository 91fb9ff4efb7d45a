// Serves the examples as a portal would, and the site from a second origin that lists the portal.
import { join } from "node:path";
import { root, run } from "./shell.js";
import { serveFolders } from "./static-server.js";

run(process.execPath, ["scripts/build.js"]);
const portal = await serveFolders(
  { "/afscope/": join(root, "dist/package"), "/": join(root, "examples") },
  8080,
);
const site = await serveFolders({ "/": join(root, "dist/site") }, 8081);
site.overrides.set("/embedding.json", JSON.stringify({ allowedOrigins: [portal.origin] }));
for (const name of ["module", "element", "iframe"]) console.log(`${portal.origin}/${name}/`);
