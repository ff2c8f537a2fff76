// How the console shows a site of this kind. It is served as kinds/network.js, and the files beside it under kinds/network/.
import { amount, element, seconds } from "../dom.js";
import { againstLimits, againstPrice, BLUE, kpi, limitLine, ORANGE, perHour, planned, setPointLines } from "../pictures.js";
import { PRESSURE } from "../units.js";
import { billPanel, BILL_KPIS } from "./network/bill.js";
import { mapPanel } from "./network/map.js";
import { runsPanel } from "./network/runs.js";

document.head.append(element("link", { rel: "stylesheet", href: "kinds/network/panels.css" }));

/** The errors at which a site raises model-untrusted. */
const [TRUSTED_PERCENT, TRUSTED_METRES] = [10, 4];
const pressure = ({ value }) => amount(value, PRESSURE);

export const indicators = {
  economic: ["Cost per hour, on average", perHour],
  step_cost: ["Cost per hour, last step", perHour],
  smoothness: ["Usual change of flows", ({ value }) => `${amount(Math.sqrt(value), "m3/h")} a step`],
  safety: ["Below reserves, over all steps"],
  reserve: ["Reserves as a share of storage"],
  stored: ["In the tanks"],
  model_error: ["Model's error in a level", ({ value }) => `${amount(value, "%")} of range`],
  pressure_error: ["Model's error in a pressure", pressure],
  friction_factor: ["Friction", ({ value }) => `${amount(100 * value, "%")} of model's`],
  least_pressure: ["Least pressure, simulated", pressure],
  ...Object.fromEntries(["steps", "step_supply", ...BILL_KPIS].map((name) => [name, null])),
};
export const nouns = { volume: "Tank" };
export const hasPumps = true;
export const hasBaseline = true;
export const panels = (site) => [billPanel(), mapPanel(site), runsPanel()];

/** Only a site that has a hydraulic model reports its error, and only one with pressure gauges reports that of a pressure. */
function modelError({ kpis }) {
  const line = (name, look) => ({ ...look, dots: kpis.length === 1, points: kpis.map((report) => [seconds(report.time), kpi(report, name)]) });
  const lines = [
    line("model_error", { label: "worst tank level", colour: BLUE }),
    line("pressure_error", { label: "worst pressure", colour: ORANGE, right: true }),
  ].filter(({ points }) => points.some(([, value]) => value !== null));
  const limits = lines.map(({ right, colour }) => ({ ...limitLine(right ? TRUSTED_METRES : TRUSTED_PERCENT, "limit of trust", colour), right }));
  const chart = { title: "Recent error of the hydraulic model", unit: "% of range", rightUnit: PRESSURE, whole: true, height: 140, lines: [...lines, ...limits] };
  return lines.length > 0 ? [chart] : [];
}

export function charts(data) {
  // Where a hydraulic model says what a pump gives, its rating is no limit.
  const isLimited = () => planned(data, "least_pressure").length === 0;
  const pumping = { title: "Pumping", unit: "m3/h", whole: true, height: 260, lines: setPointLines(data, "m3/h", isLimited) };
  return [...againstLimits(data, 220), againstPrice(data, "price", pumping), ...modelError(data)];
}
