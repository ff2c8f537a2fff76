// usage: node charts.mjs URL SITE
// Opens a site in the console, and prints the title of each chart that is drawn. It throws if the page has a fault.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

const [url, site] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim() });
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  await page.goto(`${url}#${site}`);
  await page.getByText("Inputs, oldest first").waitFor();
  await page.locator("canvas").first().waitFor();
  console.log((await page.locator(".card:has(canvas) h2").allTextContents()).join("\n"));
  assert.deepEqual(faults, []);
} finally {
  await browser.close();
}
