import { chromium } from "playwright-core";

/** Headless, and without the background traffic of a desktop browser. */
export const launchChromium = (executablePath) =>
  chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
