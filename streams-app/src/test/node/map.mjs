// usage: node map.mjs URL SCREENSHOT-FOLDER
// Reads the maps of MapIT's sites as an operator would. It throws at the first thing that is wrong.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

const [url, shots] = process.argv.slice(2);
const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
try {
  const page = await browser.newPage({ viewport: { width: 1360, height: 1200 } });
  const faults = [];
  const fetched = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => fetched.push(request.url()));
  const reads = (words) => page.locator(".read-out", { hasText: words }).waitFor();
  // The map is drawn again with each reply, so finding a shape and measuring it must be one step in the page.
  const middle = async (selector) => {
    const box = `document.querySelector(${JSON.stringify(`.drawing ${selector}`)}).getBoundingClientRect().toJSON()`;
    const { x, y, width, height } = await page.evaluate(box);
    return [x + width / 2, y + height / 2];
  };

  await page.goto(`${url}#drawn`);
  const customers = page.locator(".customers button");
  await customers.first().focus();
  await reads(/^customer <img\/src=x>: \d+\.\d m$/);
  assert.equal(await customers.count(), 2);
  assert.equal(await page.locator("main img").count(), 0);
  await page.getByText("Not drawn, for lack of coordinates: 1 of 6 nodes").waitFor();

  const [tank, reservoir] = [await middle(".vessel"), await middle(".reservoir")];
  assert.ok(tank[0] > reservoir[0] && tank[1] < reservoir[1], "The tank lies north-east of the reservoir.");
  await page.mouse.move(...tank);
  await reads(/^tank t: .* 50% of its range$/);
  const { status, schedule } = await (await page.request.get(`${url}api/sites/drawn`)).json();
  await page.mouse.move(...(await middle(".pump")));
  await reads(status.actuators[0].value > 0 ? "pump u: set to run" : "pump u: set to stop");
  await page.getByRole("searchbox").fill("unplaced");
  await reads("(no coordinates)");
  const { switches } = schedule.series.find((series) => series.quantity === "running");
  assert.equal(await page.locator(".runs .given").count(), switches.length / 2);
  await page.getByText("Recent error of the hydraulic model").waitFor();
  await page.screenshot({ path: `${shots}/map.png`, fullPage: true });

  await page.locator(".drawing").press("+");
  await page.evaluate("new Promise(requestAnimationFrame)");
  assert.ok((await middle(".vessel"))[0] - (await middle(".reservoir"))[0] > 1.5 * (tank[0] - reservoir[0]), "It zooms in.");
  await page.waitForResponse(/sites\/drawn$/);
  assert.equal(fetched.filter((address) => address.endsWith("/map")).length, 1);

  await page.goto(`${url}#undrawn`);
  await page.getByText("has no coordinates, so there is no map").waitFor();
  await page.locator(".customers").getByText("<img/src=x>").waitFor();
  assert.deepEqual(faults, []);
  console.log("All is well.");
} finally {
  await browser.close();
}
