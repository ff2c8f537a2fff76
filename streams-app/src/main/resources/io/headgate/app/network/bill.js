// The month's bill as it stands, and the plant's cost and peak beside those of the simulated baseline.
import { amount, box, card, money, region, table } from "../../dom.js";
import { ofPeriod } from "../../headline.js";

const CHARGES = { energy_charge: "Energy", demand_charge: "Demand charges", fixed_charge: "Fixed charges" };
const BOTH_PERIODS = ["cost", "baseline_cost", "saving", "advice_saving", "compared_time"];

/** The KPIs that this panel and the page's headline show. */
export const BILL_KPIS = [
  ...BOTH_PERIODS.map((name) => `${name}_today`),
  ...[...BOTH_PERIODS, ...Object.keys(CHARGES), "saving_percent", "advice_saving_percent", "peak_power", "baseline_peak_power"].map((name) => `${name}_month`),
];

const worded = (kpi) => (!kpi ? "–" : kpi.unit === "kW" ? amount(kpi.value, kpi.unit) : money(kpi.value, kpi.unit));

function comparison(site) {
  const row = (label, name, period, hours) => {
    const pair = [name, `baseline_${name}`].map((one) => ofPeriod(site, one, period));
    return pair.some(Boolean) && [hours ? `${label}, over ${amount(hours.value, "h")}` : label, ...pair.map(worded)];
  };
  const cost = (label, period) => row(label, "cost", period, ofPeriod(site, "compared_time", period));
  const rows = [cost("Today", "today"), cost("This month", "month"), row("The month's peak", "peak_power", "month")].filter(Boolean);
  const head = ["", "The plant", "Simulated baseline"].map((name) => box("span.soft", name));
  return rows.length > 0 && card("Cost against the baseline", table([head, ...rows], [0, 1, 2, 3]), box("p.soft", "Costs include any water bought. A saving also allows for the water left in the tanks."));
}

function bill(site) {
  const charges = Object.entries(CHARGES).map(([name, label]) => [label, ofPeriod(site, name, "month")]).filter(([, kpi]) => kpi);
  const total = charges.length === Object.keys(CHARGES).length && { ...charges[0][1], value: charges.reduce((sum, [, kpi]) => sum + kpi.value, 0) };
  const rows = [...charges.map(([label, kpi]) => [label, worded(kpi)]), ...(total ? [["Total", box("b", worded(total))]] : [])];
  return rows.length > 0 && card("This month's energy bill so far", table(rows));
}

export function billPanel() {
  const { holder, show } = region(".bill", (site) => [comparison(site), bill(site)]);
  return { holder, show: ({ status: { time, timeZone }, health, headline }) => show({ time, timeZone, health, headline }) };
}
