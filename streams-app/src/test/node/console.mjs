// usage: node console.mjs URL SCREENSHOT-FOLDER MARKED-UP-SITE
// Uses the demo's console as an operator would. It throws at the first thing that is wrong.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";

const [url, shots, markedUp] = process.argv.slice(2);
const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
try {
  const page = await browser.newPage({ viewport: { width: 1360, height: 900 } });
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url().includes(url.slice(0, -1)) || faults.push(`It fetched ${request.url()}`));
  const visit = async (site) => {
    await page.goto(url);
    await page.locator("a.card", { hasText: site }).first().click();
    await page.getByRole("heading", { name: site, exact: true, level: 1 }).waitFor();
  };
  const shoot = async (name) => {
    for (const width of [390, 1360]) {
      await page.setViewportSize({ width, height: 900 });
      await page.waitForFunction("document.documentElement.scrollWidth <= innerWidth");
      await page.waitForTimeout(200);
      await page.screenshot({ path: `${shots}/${name}-${width}.png`, fullPage: true });
    }
  };

  await visit("east-main");
  const name = '<img src=x onerror="alert(1)">';
  await page.locator("#order [name=orderId]").fill(name);
  await page.locator("#order [name=flow]").fill("5");
  await page.getByRole("button", { name: "Place" }).click();
  await page.locator("tr", { hasText: name }).getByText("confirmed", { exact: true }).waitFor();
  assert.equal(await page.locator("main img").count(), 0);

  await visit("hillside");
  await page.locator("#override [name=asset]").selectOption("bulk-valve");
  await page.locator("#override [name=value]").fill("12.5");
  await page.getByRole("button", { name: "Override" }).click();
  await page.locator("tr", { hasText: "held to" }).getByText("12.5 m³/h").waitFor();
  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Download the case" }).click();
  assert.equal(JSON.parse(readFileSync(await (await download).path(), "utf8")).site.id, "hillside");

  await visit(markedUp);
  await page.getByRole("button", { name: "Acknowledge" }).first().click();
  await page.getByText("seen by console").waitFor();
  assert.equal(await page.locator("main img").count(), 0);
  await page.goto(url);
  await page.locator("a.card").nth(5).waitFor();
  await shoot("overview");

  for (const site of ["chalk-wells", "east-main", "riverside-works", "three-dams", "hillside"]) {
    await visit(site);
    await page.getByText("Inputs, oldest first").waitFor();
    await page.locator("canvas").first().waitFor();
    const time = await page.locator(".tiles b").first().textContent();
    await page.locator(".tiles b").first().filter({ hasNotText: time }).waitFor();
    await shoot(site);
  }
  assert.deepEqual(faults, []);
  console.log("All is well.");
} finally {
  await browser.close();
}
