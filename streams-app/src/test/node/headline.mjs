// usage: node headline.mjs URL OPERATOR-TOKEN READER-TOKEN
// Signs in to MapIT's console, and reads pages whose answers it has altered. It throws at the first thing that is wrong.
/* global document */
import assert from "node:assert/strict";
import { answer, inBrowser } from "./browser.mjs";

const [url, operator, reader] = process.argv.slice(2);
const alert = (code, message = code) => ({ code, subject: "", severity: "INFO", message, acknowledgedBy: null });

async function signsIn(page) {
  const signIn = async (token) => {
    await page.getByLabel("needs a token").fill(token);
    await page.getByRole("button", { name: "Open" }).click();
    await page.getByRole("heading", { name: "undrawn", level: 1 }).waitFor();
  };
  await page.goto(`${url}#undrawn`);
  await signIn(reader);
  await page.getByText("Wall display (read-only)").waitFor();
  assert.equal(await page.getByRole("button", { name: /Switch|Override|Acknowledge/ }).count(), 0);
  await page.getByRole("button", { name: "Sign out" }).click();
  await signIn(operator);
  await page.getByRole("button", { name: "Switch to automatic" }).waitFor();
  assert.equal(await page.getByRole("banner").getByText("Ana Ruiz").count(), 1);
  assert.equal(await page.getByRole("textbox", { name: "Your name" }).count(), 0);
}

async function keepsItsPlaceThroughRedraws(page, real) {
  let alerts = [alert("second")];
  await page.route("**/api/sites/undrawn", (route) => route.fulfill({ json: { ...real, status: { ...real.status, alerts } } }));
  await page.route("**/commands", (route) => route.fulfill({ json: { message: `Sent ${route.request().postDataJSON().alertCode}` } }));
  const button = page.locator("tr", { hasText: "second" }).getByRole("button");
  await page.locator("#override [name=value]").fill("42");
  await button.focus();
  await button.hover();
  const before = await button.elementHandle();
  alerts = [alert("second", 'The second, "9 m3", is 100 m3 short.')];
  await page.getByText('The second, "9 m3", is 100 m³ short.').waitFor();
  await button.hover();
  assert.ok(await before.evaluate((one) => one.matches(":hover")), "The button under the pointer is the same one.");

  alerts = [alert("first"), ...alerts];
  await page.getByText("first", { exact: true }).waitFor();
  assert.ok(await before.evaluate((one) => one === document.activeElement), "The button keeps the focus.");
  await page.keyboard.press("Enter");
  await page.getByText("Sent second").waitFor();
  assert.equal(await page.locator("#override [name=value]").inputValue(), "42");

  await page.getByLabel("Units").selectOption("us");
  await page.getByText('The second, "9 m3", is 100 m³ (26,417 gal) short.').waitFor();
  assert.equal(await page.locator("#override [name=value]").inputValue(), "");
  // The pump gives 108 m³/h, which is 475.5 gpm. The limit as it is shown must be one that the site takes.
  await page.locator("#override").getByLabel("0 to 476 gpm").fill("476");
  const sent = page.waitForRequest("**/commands");
  await page.getByRole("button", { name: "Override" }).click();
  assert.equal((await sent).postDataJSON().value, 108);
}

async function showsTheBill(page, real) {
  const money = { baseline_cost_month: 100, cost_month: 90, saving_month: 25, energy_charge_month: 60, demand_charge_month: 420, fixed_charge_month: 5 };
  const values = [...Object.entries(money).map(([name, value]) => ({ name, value, unit: "USD" })), { name: "peak_power_month", value: 10, unit: "kW" }];
  const time = "2026-03-02T12:00:00Z";
  await page.route("**/api/sites/undrawn", (route) => route.fulfill({ json: { ...real, status: { ...real.status, time }, headline: { ...real.headline, kpis: { time, values } } } }));
  for (const row of ["Correction – 15.00 USD", "Total 485.00 USD", "Peak power 10 kW"]) {
    await page.getByRole("row", { name: row }).waitFor();
  }
}

async function addsOnlyLikeToLike(page, real) {
  const time = "2026-03-02T12:00:00Z";
  const site = (name, values, { reported = time, room = 0.5, nextAt = "2026-03-02T20:00:00Z", ...rest } = {}) => ({
    ...real.status,
    ...{ site: name, time, health: "ok", mode: "AUTOMATIC", control: "IN_CONTROL", alerts: [], ...rest },
    headline: {
      kpis: { time: reported, values: Object.entries(values).map(([kpi, [value, unit]]) => ({ name: kpi, value, unit })) },
      nearestLimit: { quantity: { asset: `${name}-tank`, quantity: "volume", unit: "m3", min: 0, max: 100, reserve: null, value: 100 * room, time }, upper: false, room },
      nextChange: { asset: `${name}-pump`, unit: "m3/h", value: 50, nextValue: 0, nextAt },
    },
  });
  const sites = [
    site("a", { saving_today: [10, "EUR"], saving_month: [100, "EUR"] }, { room: 0.1 }),
    site("b", { saving_today: [-2.5, "EUR"], saving_month: [20, "EUR"] }, { nextAt: "2026-03-02T12:25:00Z" }),
    site("c", { saving_today: [7, "USD"] }),
    site("yesterday", { saving_today: [500, "EUR"], saving_month: [3, "EUR"] }, { reported: "2026-03-02T00:00:00Z" }),
    site("advised", { advice_saving_today: [4, "EUR"] }, { mode: "ADVISORY", control: "ADVISING" }),
    site("withheld", {}, { alerts: [alert("no-saving", "A meter is silent.")] }),
    site("gone", { saving_today: [900, "EUR"] }, { health: "silent", room: 0.01, nextAt: "2026-03-02T12:05:00Z" }),
  ];
  await page.route("**/api/sites", (route) => route.fulfill({ json: { sites } }));
  await page.goto(url);
  const lines = async (title) => (await answer(page, title).locator("b, p").allTextContents()).map((line) => line.replace(/\s/g, " "));
  await answer(page, "Saving today").waitFor();

  assert.deepEqual(await lines("Saving today"), [
    "7.50 EUR",
    "7.00 USD",
    "Against a simulated baseline.",
    "Following the advice would have saved 4.00 EUR more (simulated).",
    "Not counting yesterday: No step has been compared yet today.",
    "Not counting withheld: A meter is silent.",
    "Not counting gone: Nothing runs this site.",
  ]);
  assert.equal((await lines("Saving this month"))[0], "123.00 EUR");
  assert.deepEqual(await lines("Who has control"), ["Headgate, at 5 of 7 sites", "The PLC: advised", "Not known: gone"]);
  assert.deepEqual(await lines("Tank nearest"), ["a-tank: 2,642 gal", "2,642 gal above its lower limit of 0 gal.", "Site: a"]);
  assert.deepEqual(await lines("Next pump"), ["b-pump off", "At Mon 12:25, in 25 min.", "Site: b"]);
  assert.match(await page.locator("a.card", { hasText: "advised-tank" }).textContent(), /Advice would have saved today4.00\sEURsimulated/);
}

await inBrowser(
  url,
  async (page) => {
    await signsIn(page);
    const real = await (await page.request.get(`${url}api/sites/undrawn`, { headers: { Authorization: `Bearer ${reader}` } })).json();
    await keepsItsPlaceThroughRedraws(page, real);
    await showsTheBill(page, real);
    await addsOnlyLikeToLike(page, real);
  },
  (fault) => fault.includes("401"),
);
console.log("All is well.");
