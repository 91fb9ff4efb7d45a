import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { expect } from "@playwright/test";
import { launch } from "puppeteer-core";
import { findFirefox } from "../../scripts/browsers.js";
import { which } from "../../scripts/shell.js";
import { serveFolders } from "../../scripts/static-server.js";
import { analyzed } from "../support/command.ts";
import { mitdbRecord, PAROXYSMAL, writeRecord } from "../support/recordings.ts";
import { test } from "../support/site.ts";

/** Runs in the page. It is sent as text, since each browser has a driver of its own. */
async function mainJob(files: { name: string; base64: string }[]): Promise<string> {
  const analyzer = document.querySelector("afscope-analyzer") as HTMLElementTagNameMap["afscope-analyzer"];
  const [result] = await analyzer.open(
    files.map(({ name, base64 }) => new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name)),
    { beats: true },
  );
  await new Promise((resolve) => setTimeout(resolve));
  const shown = analyzer.shadowRoot?.querySelector("[data-verdict]")?.getAttribute("data-verdict");
  return JSON.stringify({ result, shown });
}

async function expectSameAsCommand(evaluate: (expression: string) => Promise<unknown>): Promise<void> {
  const record = mitdbRecord("201") ?? writeRecord("paroxysmal", PAROXYSMAL);
  const files = record.map((path) => ({ name: basename(path), base64: readFileSync(path, "base64") }));
  const answer = await evaluate(`(${mainJob})(${JSON.stringify(files)})`);
  expect(JSON.parse(String(answer))).toEqual({ result: analyzed(record[0], "--beats")[0], shown: "af" });
}

function skipUnless(found: unknown, what: string): void {
  if (process.env.CI) expect(found, `${what} is installed`).toBeTruthy();
  test.skip(!found, `${what} is not installed`);
}

test("Chromium gives the command's result", async ({ page, site }) => {
  await page.goto(site.url);
  await expectSameAsCommand((expression) => page.evaluate(expression));
});

test("Firefox gives the command's result", async ({ site }) => {
  skipUnless(findFirefox(), "Firefox");
  const browser = await launch({ browser: "firefox", executablePath: findFirefox(), timeout: 90_000 });
  try {
    const page = await browser.newPage();
    await page.goto(site.url);
    await expectSameAsCommand((expression) => page.evaluate(expression));
  } finally {
    await browser.close();
  }
});

test("WebKit gives the command's result", async ({ site }) => {
  skipUnless(which("WebKitWebDriver") && which("xvfb-run"), "WebKitWebDriver with xvfb-run");
  const placeholder = await serveFolders({});
  placeholder.close();
  const { port } = new URL(placeholder.origin);
  const driver = spawn("xvfb-run", ["-a", "WebKitWebDriver", `--port=${port}`], {
    detached: true,
    stdio: "ignore",
  });
  const send = async (path: string, body?: object) => {
    const options = body && { method: "POST", body: JSON.stringify(body) };
    const response = await fetch(`http://127.0.0.1:${port}${path}`, options);
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebDriver ${path}: ${JSON.stringify(value)}`);
    return value;
  };
  try {
    await expect(() => send("/status")).toPass({ timeout: 30_000 });
    const { sessionId } = await send("/session", {
      capabilities: { alwaysMatch: { timeouts: { script: 90_000 } } },
    });
    await send(`/session/${sessionId}/url`, { url: site.url });
    await expectSameAsCommand((expression) =>
      send(`/session/${sessionId}/execute/sync`, { script: `return ${expression}`, args: [] }),
    );
  } finally {
    // The whole group: the display, the driver and the browser.
    process.kill(-Number(driver.pid));
  }
});

test("a browser without the WebAssembly features is told so", async ({ page, site }) => {
  await page.addInitScript(() => {
    WebAssembly.validate = () => false;
  });
  await page.goto(site.url);
  await expect(page.getByRole("alert").filter({ hasText: "This browser cannot run afscope" })).toBeVisible();
});
