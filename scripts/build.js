// Builds the WebAssembly module, then the named parts, or both: "site" and "package".
import { compile, configure } from "./cmake.js";
import { setUp, toBuild } from "./setup.js";
import { run } from "./shell.js";

const parts = process.argv.length > 2 ? process.argv.slice(2) : ["site", "package"];

setUp(toBuild);
configure("wasm");
compile("wasm");
if (parts.includes("site")) run("vite", ["build", "--logLevel=warn"]);
if (parts.includes("package")) await import("./bundle/package.js");
