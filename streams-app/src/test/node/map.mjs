// usage: node map.mjs URL SCREENSHOT-FOLDER
// Reads the maps of MapIT's sites as an operator would. It throws at the first thing that is wrong.
/* global document */
import assert from "node:assert/strict";
import { eventually, inBrowser, shoot } from "./browser.mjs";

const [url, shots] = process.argv.slice(2);
await inBrowser(url, async (page) => {
  const fetched = [];
  page.on("request", (request) => fetched.push(request.url()));
  const reads = (words) => page.locator(".read-out", { hasText: words }).waitFor();
  const middles = (...selectors) =>
    page.evaluate((all) => {
      document.querySelector(".drawing").scrollIntoView({ block: "nearest" });
      return all.map((one) => document.querySelector(`.drawing ${one}`).getBoundingClientRect()).map(({ x, y, width, height }) => [x + width / 2, y + height / 2]);
    }, selectors);
  // An alert that comes or goes moves the map, so the pointer is placed again until it is on the shape.
  const pointAt = (selector, words) =>
    eventually(async () => {
      await page.mouse.move(...(await middles(selector))[0]);
      assert.match(await page.locator(".read-out").textContent(), words);
    });

  await page.goto(`${url}#drawn`);
  const customers = page.locator(".customers button");
  await customers.first().focus();
  await reads(/^customer <img\/src=x>: \d+\.\d\sm$/);
  const metres = parseFloat((await customers.first().textContent()).split(": ")[1]);
  assert.equal(await customers.count(), 2);
  assert.equal(await page.locator("main img").count(), 0);
  await page.getByText("Not drawn, for lack of coordinates: 1 of 6 nodes").waitFor();

  const across = await eventually(async () => {
    const [tank, reservoir] = await middles(".vessel", ".reservoir");
    assert.ok(tank[0] > reservoir[0] && tank[1] < reservoir[1], "The tank lies north-east of the reservoir.");
    return tank[0] - reservoir[0];
  });
  await pointAt(".vessel", /^tank t: .* 50% of its range$/);
  const { status, schedule } = await (await page.request.get(`${url}api/sites/drawn`)).json();
  await pointAt(".pump", status.actuators[0].value > 0 ? /^pump u: set to run/ : /^pump u: set to stop/);
  await page.getByRole("searchbox").fill("unplaced");
  await reads("(no coordinates)");
  const { switches } = schedule.series.find((series) => series.quantity === "running");
  assert.equal(await page.locator(".runs .given").count(), switches.length / 2);
  await page.getByText("Recent error of the hydraulic model").waitFor();

  await page.locator(".drawing").press("+");
  await eventually(async () => {
    const [tank, reservoir] = await middles(".vessel", ".reservoir");
    assert.ok(tank[0] - reservoir[0] > 1.5 * across, "It zooms in.");
  });
  await page.waitForResponse(/sites\/drawn$/);
  assert.equal(fetched.filter((address) => address.endsWith("/map")).length, 1);

  await page.getByLabel("Units").selectOption("us");
  const psi = parseFloat((await customers.filter({ hasText: "psi" }).first().textContent()).split(": ")[1]);
  assert.ok(Math.abs(psi - 1.4223 * metres) < 0.15, `${metres} m of water is not ${psi} psi.`);
  await shoot(page, `${shots}/map`);

  await page.goto(`${url}#undrawn`);
  await page.getByText("has no coordinates, so there is no map").waitFor();
  await page.locator(".customers").getByText("<img/src=x>").waitFor();
});
console.log("All is well.");
