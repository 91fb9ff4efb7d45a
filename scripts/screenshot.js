/** Remakes docs/screenshot.png from the synthetic Holter example. Build the site first. */
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { preview } from "vite";
import { chromiumOptions } from "./browsers.js";
import { root } from "./shell.js";

const server = await preview({ configFile: join(root, "vite.config.ts"), preview: { port: 0 } });
const browser = await chromium.launch(chromiumOptions());
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, colorScheme: "light" });
  await page.goto(server.resolvedUrls?.local[0] ?? "");
  await page.getByRole("button", { name: "Try an example" }).click();
  await page.getByRole("img", { name: /^ECG from/ }).waitFor();
  const last = await page.locator(".workbench").boundingBox();
  const clip = { x: 0, y: 0, width: 1440, height: last ? last.y + last.height + 14 : 900 };
  await page.screenshot({ path: join(root, "docs/screenshot.png"), fullPage: true, clip });
} finally {
  await browser.close();
  await server.close();
}
