// The billing period's bill as it stands, and the plant's cost and peak beside those of the simulated baseline.
import { amount, box, card, money, region, table } from "../../dom.js";
import { ofPeriod } from "../../headline.js";

const CHARGES = { energy_charge: "Energy", demand_charge: "Demand charges", fixed_charge: "Fixed charges" };
const PEAKS = { peak_power: "Peak power", baseline_peak_power: "Peak of the simulated baseline" };
const BOTH_PERIODS = ["cost", "baseline_cost", "saving", "advice_saving", "compared_time"];

/** The KPIs that this panel and the page's headline show. */
export const BILL_KPIS = [
  ...BOTH_PERIODS.map((name) => `${name}_today`),
  ...[...BOTH_PERIODS, ...Object.keys(CHARGES), ...Object.keys(PEAKS), "saving_percent", "advice_saving_percent"].map((name) => `${name}_month`),
];

const worded = (kpi) => (!kpi ? "–" : ["kW", "h"].includes(kpi.unit) ? amount(kpi.value, kpi.unit) : money(kpi.value, kpi.unit));

/** A period's column. The correction is what makes the two costs add up to the saving. */
function column(site, period) {
  const [time, baseline, cost, saving] = ["compared_time", "baseline_cost", "cost", "saving"].map((name) => ofPeriod(site, name, period));
  const correction = baseline && cost && saving && { ...saving, value: saving.value - (baseline.value - cost.value) };
  return [time, baseline, cost, correction, saving];
}

function comparison(site) {
  const columns = [column(site, "today"), column(site, "month")];
  const rows = ["Time compared", "Simulated baseline", "Less the plant's cost", "Correction", "Saving"]
    .map((label, row) => [label, ...columns.map((figures) => figures[row])])
    .filter(([, ...figures]) => figures.some(Boolean))
    .map(([label, ...figures]) => [label, ...figures.map(worded)]);
  const head = ["", "Today", "This month"].map((name) => box("span.soft", name));
  const note = box("p.soft", "Costs include any water bought. The correction is for water in store, and for any time in advisory mode.");
  return rows.length > 0 && card("Cost against the baseline", table([head, ...rows]), note);
}

function bill(site) {
  const charges = Object.entries(CHARGES).map(([name, label]) => [label, ofPeriod(site, name, "month")]).filter(([, kpi]) => kpi);
  const total = charges.length === Object.keys(CHARGES).length && { ...charges[0][1], value: charges.reduce((sum, [, kpi]) => sum + kpi.value, 0) };
  const rows = [...charges.map(([label, kpi]) => [label, worded(kpi)]), ...(total ? [["Total", box("b", worded(total))]] : [])];
  const peaks = Object.entries(PEAKS).flatMap(([name, label]) => [ofPeriod(site, name, "month")].filter(Boolean).map((kpi) => [label, worded(kpi)]));
  return rows.length > 0 && card("This period's energy bill so far", table([...rows, ...peaks]));
}

export function billPanel() {
  const { holder, show } = region(".bill", (site) => [comparison(site), bill(site)]);
  return { holder, show: ({ status: { time, timeZone }, health, headline }) => show({ time, timeZone, health, headline }) };
}
