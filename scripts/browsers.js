import { which } from "./shell.js";

export const findChromium = () =>
  process.env.AFSCOPE_CHROMIUM ?? which("chromium", "chromium-browser", "google-chrome");

export const findFirefox = () => process.env.AFSCOPE_FIREFOX ?? which("firefox-esr", "firefox");

/** How Playwright starts the system's Chromium. */
export const chromiumOptions = () => ({
  executablePath: findChromium(),
  args: ["--disable-gpu", "--disable-quic"],
});
