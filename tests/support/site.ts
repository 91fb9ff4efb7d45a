import { join } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";
import { root } from "../../scripts/shell.js";
import { serveFolders } from "../../scripts/static-server.js";
import type { AfscopeAnalyzer } from "../../web/ui/element.ts";
import { PAROXYSMAL, writeRecord } from "./recordings.ts";

export type Server = Awaited<ReturnType<typeof serveFolders>>;

export const SUB_PATH = "/some/sub-path/";

/**
 * `site` is the built site under a sub-path of a bare host, which the test may change or stop.
 * `portal` is another origin, with the examples and the built package.
 */
export const test = base.extend<{ site: Server & { url: string }; portal: Server }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  site: async ({}, use) => {
    const server = await serveFolders({ [SUB_PATH]: join(root, "dist/site") });
    await use({ ...server, url: server.origin + SUB_PATH });
    server.close();
  },
  // biome-ignore lint/correctness/noEmptyPattern: as above
  portal: async ({}, use) => {
    const server = await serveFolders({
      "/afscope/": join(root, "dist/package"),
      "/": join(root, "examples"),
    });
    await use(server);
    server.close();
  },
});

export const chooseFiles = (page: Page, paths: string | string[]): Promise<void> =>
  page.locator("input[type=file][multiple]").first().setInputFiles(paths);

export const verdict = (page: Page, value: string) => page.locator(`[data-verdict="${value}"]`).first();

export const hasUnsavedReview = (page: Page): Promise<boolean> =>
  page.locator("afscope-analyzer").evaluate((analyzer) => (analyzer as AfscopeAnalyzer).unsaved);

/** Opens a recording with one episode and rejects that, which leaves an unsaved review. */
export async function startReview(page: Page, record = writeRecord("reviewed", PAROXYSMAL)): Promise<void> {
  await chooseFiles(page, record);
  await expect(verdict(page, "af")).toBeVisible();
  await page.getByRole("button", { name: "Reject", exact: true }).click();
  await expect(verdict(page, "no-af")).toBeVisible();
}
