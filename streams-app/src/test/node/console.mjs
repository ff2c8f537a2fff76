// usage: node console.mjs URL SCREENSHOT-FOLDER MARKED-UP-SITE
// Uses the demo's console as an operator would. It throws at the first thing that is wrong.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { answer, eventually, inBrowser, shoot } from "./browser.mjs";

const [url, shots, markedUp] = process.argv.slice(2);
const DAY = 86_400_000;
/** By site: a label that it must have, and a chart that must have a limit. */
const SITES = {
  "chalk-wells": ["Cost per hour", "nitrate"],
  "east-main": ["Mean shift of a start", "level (m)"],
  "riverside-works": ["converged", "filtered: output (NTU)"],
  "three-dams": ["Revenue per hour", "volume (hm³)"],
  riverton: ["Least pressure, simulated", "volume (m³)"],
  hillside: ["Cost per hour", "Pumping (m³/h) against price"],
};

await inBrowser(url, async (page) => {
  const heading = (name, level) => page.getByRole("heading", { name, exact: true, level });
  const visit = async (site) => {
    await page.goto(url);
    await page.locator("a.card", { has: heading(site, 2) }).click();
    await heading(site, 1).waitFor();
  };

  // The demo's clock is fast, so an order that is slow to arrive may be too late. It is then placed again.
  await visit("east-main");
  let attempts = 0;
  await eventually(async () => {
    const name = `<img src=x onerror="alert(${++attempts})">`;
    await page.locator("#order [name=orderId]").fill(name);
    await page.locator("#order [name=flow]").fill("5");
    await page.getByRole("button", { name: "Place" }).click();
    assert.equal(await page.locator("tr", { hasText: name }).locator(".confirmed, .refused").textContent(), "confirmed");
  });
  assert.equal(await page.locator("main img").count(), 0);

  await page.getByLabel("Units").selectOption("us");
  await visit("hillside");
  await page.getByRole("heading", { name: "low-tank: volume (gal)" }).waitFor();
  const { status } = await (await page.request.get(`${url}api/sites/hillside`)).json();
  const daysAhead = (days) => `${new Date(Date.parse(status.time) + days * DAY).toISOString().slice(0, 10)}T12:00`;
  await page.locator("#override [name=asset]").selectOption("bulk-valve");
  await page.locator("#override").getByLabel("gpm").fill("55");
  await page.locator("#override [name=until]").fill(daysAhead(26));
  await page.getByRole("button", { name: "Override" }).click();
  await page.locator("tr", { hasText: "held to" }).getByText("55 gpm", { exact: true }).waitFor();
  await page.getByLabel("Units").selectOption("metric");
  await page.locator("tr", { hasText: "held to" }).getByText("12.5 m³/h", { exact: true }).waitFor();
  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Download the case" }).click();
  assert.equal(JSON.parse(readFileSync(await (await download).path(), "utf8")).site.id, "hillside");

  await visit("riverton");
  await page.getByText(/ · 3 tanks, /).waitFor();
  await page.locator(".drawing .vessel").first().waitFor();
  await page.getByText("Take out of service").click();
  await page.locator("#outage [name=from]").fill(daysAhead(25));
  await page.locator("#outage [name=until]").fill(daysAhead(26));
  await page.getByRole("button", { name: "Take out" }).click();
  await page.getByText("Stay under a power").click();
  await page.locator("#limit-power").getByLabel("kW").fill("90");
  await page.locator("#limit-power [name=until]").fill(daysAhead(26));
  await page.getByRole("button", { name: "Limit", exact: true }).click();
  const rules = page.locator(".card", { has: heading("Outages, requests and rules", 2) });
  await rules.locator("tr", { hasText: "90 kW" }).getByText("in force").waitFor();
  const outage = rules.locator("tr", { has: page.locator(".planned") });
  await outage.getByRole("button", { name: "Cancel" }).click();
  await outage.waitFor({ state: "detached" });

  await visit(markedUp);
  await page.getByRole("button", { name: "Acknowledge" }).first().click();
  await page.getByText("seen by console").first().waitFor();
  assert.equal(await page.locator("main img").count(), 0);

  await page.goto(url);
  await answer(page, "Saving this month").getByText(/^-?[\d,.]+\sEUR$/).waitFor();
  await answer(page, "Who has control").getByText(/^Headgate, at \d of \d sites$/).waitFor();
  await answer(page, "Tank nearest its limit").getByText(/limit of [\d,.]+\sm³/).waitFor();
  await answer(page, "Next pump or valve change").getByText(/^At \w+ \d\d:\d\d, in /).waitFor();
  assert.equal(await page.locator("main img").count(), 0);
  await shoot(page, `${shots}/overview`);

  for (const [site, [label, chart]] of Object.entries(SITES)) {
    await visit(site);
    await page.getByText("Inputs, oldest first").waitFor();
    await page.locator(".tiles").getByText(label).first().waitFor();
    await page.locator(".card:has(canvas)", { hasText: chart }).locator(".legend", { hasText: "limit" }).first().waitFor();
    const figures = await page.locator(".tiles b, .answers b, td").allTextContents();
    assert.deepEqual(figures.filter((text) => /^-?[\d,.]+$|NaN|undefined|null/.test(text)), [], `Every number of ${site} has its unit.`);
    const time = await page.locator(".time").textContent();
    await page.locator(".time").filter({ hasNotText: time }).waitFor();
    await shoot(page, `${shots}/${site}`);
  }
});
console.log("All is well.");
