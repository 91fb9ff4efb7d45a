import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, type Page } from "@playwright/test";
import { root } from "../../scripts/shell.js";
import { PAROXYSMAL, simulatedRrMs, writeRecord, writeScratch } from "../support/recordings.ts";
import { chooseFiles, type Server, SUB_PATH, startReview, test, verdict } from "../support/site.ts";

test("the module example analyses, refuses and cancels", async ({ page, portal }) => {
  await page.goto(`${portal.origin}/module/`);
  await chooseFiles(page, writeScratch("empty.txt", ""));
  await expect(page.locator("output")).toContainText("empty");

  await page.evaluate(() => {
    const cancel = new MutationObserver(() => {
      cancel.disconnect();
      document.querySelector("button")?.click();
    });
    cancel.observe(document.querySelector("progress") as Node, { attributes: true });
  });
  await chooseFiles(page, writeRecord("long", PAROXYSMAL, undefined, 40));
  await expect(page.locator("output")).toContainText("aborted");

  await chooseFiles(page, writeRecord("paroxysmal", PAROXYSMAL));
  await expect(page.locator("output")).toHaveText("Verdict: af. Episodes: 1.");
  await expect(page.locator("progress")).toHaveAttribute("value", "1");
});

test("the element example follows results and reviews, and each element has its own worker", async ({
  page,
  portal,
}) => {
  await page.goto(`${portal.origin}/element/`);
  await startReview(page);
  await expect(page.locator("#chart")).toHaveText("reviewed.hea: no-af after review");

  await page.evaluate(
    (rrMs) => document.body.appendChild(document.createElement("afscope-analyzer")).open({ rrMs }),
    simulatedRrMs(["af:300"]),
  );
  await expect(page.locator("afscope-analyzer").nth(1).locator('[data-verdict="af"]').first()).toBeVisible();
  await expect(verdict(page, "no-af")).toBeVisible();
  expect(page.workers()).toHaveLength(2);
  await page
    .locator("afscope-analyzer")
    .first()
    .evaluate((analyzer) => analyzer.remove());
  await expect.poll(() => page.workers().length).toBe(1);
});

test.describe("the iframe example", () => {
  type Heard = { heard: { type: string }[] };

  async function openPortal(
    page: Page,
    portal: Server,
    site: Server,
    allowedOrigins: string[],
  ): Promise<void> {
    const script = readFileSync(join(root, "examples/iframe/main.js"), "utf8");
    portal.overrides.set("/iframe/main.js", script.replace("http://localhost:8081/", site.origin + SUB_PATH));
    site.overrides.set(`${SUB_PATH}embedding.json`, JSON.stringify({ allowedOrigins }));
    await page.addInitScript(() => {
      const { heard } = Object.assign(window, { heard: [] as unknown[] });
      addEventListener("message", ({ data }) => heard.push(data));
    });
    await page.goto(`${portal.origin}/iframe/`);
    await expect(page.frameLocator("iframe").getByRole("button", { name: "Choose files" })).toBeVisible();
  }

  const heard = (page: Page) => page.evaluate(() => (window as unknown as Heard).heard);
  const send = (page: Page, message: object, origin: string) =>
    page.evaluate(([data, to]) => frames[0]?.postMessage(data, to), [message, origin] as const);

  test("answers a listed origin", async ({ page, portal, site }) => {
    await openPortal(page, portal, site, ["https://other.example", portal.origin]);
    await expect(page.locator("output")).toHaveText("Ready.");
    await chooseFiles(page, writeRecord("paroxysmal", PAROXYSMAL));
    await expect(page.locator("output")).toHaveText("af");
    await page.frameLocator("iframe").getByRole("button", { name: "Reject", exact: true }).click();
    await expect
      .poll(async () => (await heard(page)).at(-1))
      .toMatchObject({ type: "review", reviewed: { verdict: "no-af" } });

    await send(page, { afscope: 2, type: "hello", id: 7 }, site.origin);
    await expect
      .poll(async () => (await heard(page)).at(-1))
      .toMatchObject({ id: 7, error: { code: "unsupported-protocol" } });
  });

  test("neither answers nor obeys an origin that is not listed, even with * in the list", async ({
    page,
    portal,
    site,
  }) => {
    await openPortal(page, portal, site, ["*", "http://localhost"]);
    const refused = page.waitForEvent("console", (message) => message.text().includes("is not among"));
    await send(
      page,
      { afscope: 1, type: "analyze", input: { rrMs: simulatedRrMs(["af:300"]) } },
      site.origin,
    );
    await refused;

    // What the user then does in the frame stays in the frame.
    const frame = page.frameLocator("iframe");
    await frame
      .locator("input[type=file][multiple]")
      .first()
      .setInputFiles(writeRecord("own", ["sinus:120"]));
    await expect(frame.locator('[data-verdict="no-af"]').first()).toBeVisible();
    expect(await heard(page)).toEqual([]);
  });
});
