import { inflateSync } from "node:zlib";
import { expect } from "@playwright/test";
import { simulatedSamples } from "../../support/recordings.ts";
import { button, expectVerdict, exported, openExample, test } from "./page.ts";

const MM_PER_PT = 25.4 / 72;

/** The width and height on paper of each calibration pulse, followed through the PDF's own transforms. */
function pulsesMm(pdf: Buffer): string[] {
  const pulses: string[] = [];
  for (const [, stream = ""] of pdf
    .toString("latin1")
    .matchAll(/FlateDecode[^>]*>> stream\n(.*?)\nendstream/gs)) {
    const scales = [1];
    let points: number[][] = [];
    for (const line of inflateSync(Buffer.from(stream, "latin1")).toString("latin1").split("\n")) {
      const words = line.trim().split(" ");
      const [operator, scale] = [words.pop(), scales.at(-1) ?? 1];
      if (operator === "q") scales.push(scale);
      if (operator === "Q") scales.pop();
      if (operator === "cm") scales.splice(-1, 1, scale * Number(words[0]));
      if (operator === "m") points = [];
      if (operator === "m" || operator === "l")
        points.push(words.map((word) => Number(word) * scale * MM_PER_PT));
      const [, [footX = 0, footY = 0] = [], [riseX] = [], [topX = 0, topY = 0] = []] = points;
      if (operator === "S" && points.length === 6 && footX === riseX) {
        pulses.push(`${(topX - footX).toFixed(1)} by ${(footY - topY).toFixed(1)}`);
      }
    }
  }
  return pulses;
}

test("the report has every part, and prints at true scale on A4 and Letter", async ({ page }) => {
  await openExample(page);
  await button(page, "Report").click();
  const report = page.getByRole("dialog", { name: "Report" });
  for (const text of [
    "Atrial fibrillation found",
    "AF burden by hour",
    "Episode 1: onset at 14:37",
    "25 mm/s · 10 mm/mV",
    "not a diagnosis",
  ]) {
    await expect(report).toContainText(text);
  }
  await expect(report).toContainText(/afscope \d+\.\d+\.\d+ · method \w+/);
  await expect(report.getByRole("table")).toBeVisible();
  await expect(report.locator(".patient")).toBeHidden();
  await report.getByLabel("Patient ID").fill("A-17");
  await expect(report.locator(".patient")).toHaveText("Patient IDA-17");

  const rows = await report.locator(".pulse").count();
  expect(rows).toBeGreaterThan(4);
  for (const format of ["A4", "Letter"]) {
    // 200 ms at 25 mm/s, and 1 mV at 10 mm/mV.
    expect(pulsesMm(await page.pdf({ format }))).toEqual(Array(rows).fill("5.0 by 10.0"));
  }
  await button(page, "Back").click();
  await expect(report).toHaveCount(0);
  await expectVerdict(page, "af");
});

test("the report opens above a portal's modal dialog, and Escape closes it alone", async ({ page }) => {
  await page.evaluate(() => {
    const dialog = document.body.appendChild(document.createElement("dialog"));
    dialog.style.width = "90vw";
    dialog.append(...document.querySelectorAll("afscope-analyzer"));
    dialog.showModal();
  });
  await openExample(page);
  await button(page, "Report").click();
  const report = page.getByRole("dialog", { name: "Report" });
  await report.getByLabel("Patient ID").click();
  expect(pulsesMm(await page.pdf({ format: "A4" }))).toHaveLength(await report.locator(".pulse").count());
  await page.keyboard.press("Escape");
  await expect(report).toHaveCount(0);
  await expect(button(page, "Report")).toBeFocused();
});

test("markup in a name, a lead, a verdict or a note stays text", async ({ page }) => {
  const markup = '=<img src=x id="planted">"}</style>';
  await page.evaluate(
    ([text, samples]) =>
      document
        .querySelector("afscope-analyzer")
        ?.open({ name: text, leads: [text], deviceVerdict: text, samples, rateHz: 250, unit: "uV" }),
    [markup, simulatedSamples(["af:120"])] as const,
  );
  await expect(page.getByRole("heading", { name: markup })).toBeVisible();
  await page.getByLabel("Note").fill(markup);
  expect(String((await exported(page, "Episodes as CSV")).buffer)).toContain(`,"'=<img`);
  await button(page, "Report").click();
  await page.getByLabel("Name", { exact: true }).fill(markup);
  const printed = await page.locator(".pages").innerText();
  expect(printed.split(markup).length - 1).toBe(5);
  await expect(page.locator("#planted")).toHaveCount(0);
});
