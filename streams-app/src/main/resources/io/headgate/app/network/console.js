// How the console shows a site of this kind. It is served as kinds/network.js, and the files beside it under kinds/network/.
import { element, seconds } from "../dom.js";
import { againstLimits, BLUE, kpi, ORANGE, priceLines, setPointLines } from "../pictures.js";
import { mapPanel } from "./network/map.js";
import { runsPanel } from "./network/runs.js";

document.head.append(element("link", { rel: "stylesheet", href: "kinds/network/panels.css" }));

export const hiddenKpis = ["steps", "step_supply"];
export const panels = (site) => [mapPanel(site), runsPanel()];

/** Only a site that has a hydraulic model reports its error, and only one with pressure gauges reports that of a pressure. */
function modelError({ kpis }) {
  const line = (name, look) => ({ ...look, dots: kpis.length === 1, points: kpis.map((report) => [seconds(report.time), kpi(report, name)]) });
  const lines = [
    line("model_error", { label: "worst tank level (% of its range)", colour: BLUE }),
    line("pressure_error", { label: "worst pressure (m, right)", colour: ORANGE, dash: [5, 4], right: true }),
  ].filter(({ points }) => points.some(([, value]) => value !== null));
  return lines.length > 0 ? [{ title: "Recent error of the hydraulic model", whole: true, height: 140, right: lines.length > 1, lines }] : [];
}

export function charts(data) {
  const price = priceLines(data, "price");
  const flows = setPointLines(data, (actuator) => actuator.unit !== "%");
  return [...modelError(data), ...againstLimits(data, 220), { title: "Pumping (m³/h) against price", whole: true, height: 260, right: price.length > 0, lines: [...price, ...flows] }];
}
