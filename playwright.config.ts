import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./scripts/browsers.js";

const port = Number(process.env.AFSCOPE_PORT ?? 4179);

export default defineConfig({
  testDir: "tests/e2e",
  globalSetup: "./tests/support/scratch-setup.ts",
  timeout: 120_000,
  expect: { timeout: 30_000 },
  forbidOnly: true,
  workers: 1,
  reporter: "list",
  use: {
    baseURL: `http://localhost:${port}/`,
    launchOptions: chromiumOptions(),
    // A service worker would hide requests from a test's routes. The tests of offline use allow it.
    serviceWorkers: "block",
  },
  webServer: { command: `npx vite preview --port ${port} --strictPort`, port },
});
