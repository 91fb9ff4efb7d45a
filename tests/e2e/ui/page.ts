/** What the tests of the page share: a user's steps, and a check that the page reports no error meanwhile. */
import { readFileSync } from "node:fs";
import { test as base, expect, type Locator, type Page } from "@playwright/test";

export type Upload = { name: string; mimeType: string; buffer: Buffer };

export const test = base.extend({
  page: async ({ page }, use) => {
    const errors: string[] = [];
    page.on("pageerror", (error) => error.message === CRASH || errors.push(error.message));
    page.on(
      "console",
      (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()),
    );
    await page.goto("./");
    await use(page);
    expect(errors).toEqual([]);
  },
});

/** The message of the error with which a test crashes a worker. */
export const CRASH = "crashed by a test";

export const upload = (name: string, content: string | Uint8Array): Upload => ({
  name,
  mimeType: "application/octet-stream",
  buffer: Buffer.from(content),
});

export const button = (within: Page | Locator, name: string): Locator =>
  within.getByRole("button", { name, exact: true });
export const verdict = (page: Page): Locator => page.locator("[data-verdict]");
export const figure = (page: Page, name: string): Locator =>
  page.locator(`.answer dt:text-is("${name}") + dd`);
export const episodeRows = (page: Page): Locator => page.locator(".episodes > .scroller tbody tr");
export const sheet = (page: Page): Locator => page.locator(".sheet:not([aria-busy]) > svg");

export const give = (page: Page, files: Upload[] | string[]) =>
  page.locator("input[type=file]").setInputFiles(files);

export async function expectVerdict(page: Page, value: string): Promise<void> {
  await expect(verdict(page)).toHaveAttribute("data-verdict", value);
}

export async function openExample(page: Page, name = "Try an example"): Promise<void> {
  await page.getByRole("button", { name }).click();
  await expectVerdict(page, "af");
  await expect(sheet(page)).toBeVisible();
}

export async function downloaded(page: Page, action: () => Promise<unknown>): Promise<Upload> {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return upload(download.suggestedFilename(), readFileSync(await download.path()));
}

export async function exported(page: Page, name: string): Promise<Upload> {
  await button(page, "Export").click();
  return downloaded(page, () => button(page, name).click());
}

/** A point on the screen, given as shares of an element's width and height. */
export async function pointOn(element: Locator, across = 0.5, down = 0.5): Promise<{ x: number; y: number }> {
  await element.scrollIntoViewIfNeeded();
  const box = await element.boundingBox();
  if (!box) throw new Error("The element is not shown.");
  return { x: box.x + across * box.width, y: box.y + down * box.height };
}

/** Ten minutes at 60 beats a minute, swaying with the breath. The saved review among the fixtures is of this file. */
export const STEADY = upload("steady.txt", Array(100).fill("980\n1000\n1020\n1020\n1000\n980\n").join(""));
