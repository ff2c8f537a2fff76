// What the scripts that drive the console share. The page redraws every second, and the machine may be slow, so they wait for
// states and never for times, and measure in one step within the page.
/* global document, innerWidth, requestAnimationFrame */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { setTimeout as pause } from "node:timers/promises";
import { chromium } from "playwright-core";

const PATIENCE = 90_000;

/** Runs a script on a page. It throws if the page had a fault, other than an expected one, or fetched from another server. */
export async function inBrowser(url, script, isExpected = () => false) {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath });
  const faults = [];
  try {
    const page = await browser.newPage({ viewport: { width: 1360, height: 900 } });
    page.setDefaultTimeout(PATIENCE);
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("console", (message) => message.type() === "error" && !isExpected(message.text()) && faults.push(message.text()));
    page.on("request", (request) => request.url().includes(url.slice(0, -1)) || faults.push(`It fetched ${request.url()}`));
    await script(page);
    await page.unrouteAll({ behavior: "ignoreErrors" });
    assert.deepEqual(faults, []);
  } catch (error) {
    faults.forEach((fault) => console.error(fault));
    throw error;
  } finally {
    await browser.close();
  }
}

/** Repeats a check until it passes. Unlike waitForFunction, it has nothing for the page's content security policy to refuse. */
export async function eventually(check) {
  for (const end = Date.now() + PATIENCE; ; await pause(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

/** Saves the page at a phone's width and a desktop's. It must not scroll sideways at either. */
export async function shoot(page, path) {
  for (const width of [390, 1360]) {
    await page.setViewportSize({ width, height: 900 });
    await eventually(async () => assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${path} is too wide.`));
    await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
    await page.screenshot({ path: `${path}-${width}.png`, fullPage: true });
  }
}

/** The card that gives one of the page's first answers. */
export const answer = (page, title) => page.locator(".answers .card", { has: page.getByRole("heading", { name: title }) });
