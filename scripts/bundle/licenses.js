// Gathers the licences of everything that a bundle holds.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../shell.js";

export const LICENSES_FILE = "THIRD-PARTY-LICENSES.txt";

/** @param {string} folder */
function licenseOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[sc]e/i.test(entry));
  const text = file ? readFileSync(join(folder, file), "utf8") : `Under the ${license} licence.`;
  return `${name} ${version} (${license})\n\n${text.trim()}`;
}

/** @param {string[]} [alsoBundled] packages that reach the output by another way */
export function licenseCollector(alsoBundled = []) {
  const folders = new Set(alsoBundled.map((name) => join(root, "node_modules", name)));
  return {
    /** @returns {import("vite").Plugin} */
    plugin: () => ({
      name: "collect-licenses",
      renderChunk(_code, chunk) {
        for (const id of chunk.moduleIds) {
          const folder = /^[^\0].*node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0];
          if (folder) folders.add(folder);
        }
        return null;
      },
    }),
    text() {
      const inModule = readdirSync(join(root, "licenses")).map((name) =>
        readFileSync(join(root, "licenses", name), "utf8").trim(),
      );
      return `${[...inModule, ...[...folders].sort().map(licenseOf)].join(`\n\n${"=".repeat(78)}\n\n`)}\n`;
    },
  };
}
