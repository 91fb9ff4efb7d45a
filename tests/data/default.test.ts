import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { root } from "../../scripts/shell.js";
import { scoreCommand } from "../support/trainer.ts";

const data = process.env.AFSCOPE_DATA ?? "";
const page = readFileSync(join(root, "docs/accuracy.md"), "utf8");

const filesOf = (database: string, pattern: RegExp) =>
  readdirSync(join(data, database))
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(data, database, name));

const scoreDefault = (database: string, files: string[]) => scoreCommand(join(data, database), ...files);

/** The figure that docs/accuracy.md states in a row, and a measured one rounded to as many digits. */
function statedAndMeasured(row: string, measured: number) {
  const cell = page.split("\n").find((line) => line.split("|")[1]?.trim() === row);
  const [stated, decimals] = cell?.split("|")[2]?.match(/\d+(?:\.(\d+))?/) ?? [];
  expect(stated, `docs/accuracy.md has the row "${row}"`).toBeDefined();
  return [Number(stated), Number(measured.toFixed(decimals?.length ?? 0))] as const;
}

function atLeastAsStated(row: string, figure: number) {
  const [stated, measured] = statedAndMeasured(row, figure);
  expect.soft(measured, row).toBeGreaterThanOrEqual(stated);
}

function atMostAsStated(row: string, figure: number) {
  const [stated, measured] = statedAndMeasured(row, figure);
  expect.soft(measured, row).toBeLessThanOrEqual(stated);
}

describe.skipIf(!data)("the default method through the command (skipped without AFSCOPE_DATA)", () => {
  it("keeps its figures on AFDB", () => {
    const score = scoreDefault("afdb", filesOf("afdb", /\.qrs$/));
    atLeastAsStated("AFDB beat F1", score.f1);
    atLeastAsStated("AFDB episode Se", score.episodeSe);
    atLeastAsStated("AFDB episode PPV", score.episodePpv);
    atMostAsStated("AFDB burden error, points", score.burdenError);
  });

  it("keeps its figures on MITDB", () => {
    const score = scoreDefault("mitdb", filesOf("mitdb", /\.hea$/));
    atLeastAsStated("MITDB beat F1", score.f1);
    atLeastAsStated("MITDB QRS Se", score.qrsSe);
    atLeastAsStated("MITDB QRS PPV", score.qrsPpv);
    atMostAsStated("MITDB unreadable time", score.unreadablePercent);
  });

  it("finds the beats in the noise stress records", () => {
    for (const decibels of [6, 0]) {
      const score = scoreDefault("nstdb", filesOf("nstdb", new RegExp(`e0${decibels}\\.hea$`)));
      atLeastAsStated(`NSTDB QRS F1 at ${decibels} dB`, score.qrsF1);
    }
  });

  it("leaves the healthy people of NSRDB's test side in peace", () => {
    const files = filesOf("nsrdb", /\.atr$/);
    const score = scoreDefault("nsrdb", files.slice(files.length / 2));
    atLeastAsStated("NSRDB specificity", score.sp);
    atMostAsStated("NSRDB subjects told AF", score.falseVerdicts);
  });
});
