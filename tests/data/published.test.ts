import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { root } from "../../scripts/shell.js";
import { analyzed } from "../support/command.ts";
import { scoreCommand } from "../support/trainer.ts";

const data = process.env.AFSCOPE_DATA ?? "";

/** The page rounds to a tenth of a point. */
const ROUNDING = 0.1;

/** The first number in the method's row of the table of shipped models. */
function statedF1(method: string, database: string): number {
  const page = readFileSync(join(root, "docs/accuracy.md"), "utf8");
  return Number(page.match(new RegExp(`^\\| \`${method}\` +\\| ${database} +\\| ([\\d.]+)`, "m"))?.[1]);
}

describe.skipIf(!data)("the published methods as shipped (skipped without AFSCOPE_DATA)", () => {
  it.each([
    ["lsvm", "AFDB", ".qrs"],
    ["markov", "AFDB", ".qrs"],
    ["histogram", "AFDB", ".qrs"],
    ["markov", "MITDB", ".hea"],
    ["strip", "MITDB", ".hea"],
  ])("%s keeps its stated beat F1 on %s", (method, database, extension) => {
    const folder = join(data, database.toLowerCase());
    const files = readdirSync(folder).filter((name) => name.endsWith(extension));
    const { f1 } = scoreCommand(folder, "--method", method, ...files.map((name) => join(folder, name)));
    expect(f1).toBeGreaterThanOrEqual(statedF1(method, database) - ROUNDING);
  });

  it("atrial tells MITDB 210 (AF) from 103 (sinus rhythm)", () => {
    const [af, sinus] = analyzed(
      "--method",
      "atrial",
      join(data, "mitdb/210.hea"),
      join(data, "mitdb/103.hea"),
    );
    expect(af?.verdict).toBe("af");
    expect(af?.summary.burdenPercent).toBeGreaterThan(50);
    expect(sinus?.verdict).toBe("no-af");
  });
});
