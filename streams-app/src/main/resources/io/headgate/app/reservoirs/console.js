// How the console shows a site of this kind. It is served as kinds/reservoirs.js.
import { seconds } from "../dom.js";
import { againstLimits, againstPrice, ahead, BLUE, kpi, ORANGE, perHour, planned } from "../pictures.js";

export const indicators = {
  power: ["Power"],
  step_revenue: ["Revenue per hour, last step", perHour],
  power_error: ["Power less demand"],
  spill: ["Spill"],
  stored: ["In the reservoirs"],
  step_outflow: null,
};
export const nouns = { volume: "Reservoir" };

export function charts(data) {
  const made = data.kpis.slice(-48).map((report) => [seconds(report.time) - 60 * (data.schedule?.stepMinutes ?? 0), kpi(report, "power")]);
  const lines = [
    ...planned(data, "demand").map((series) => ({ label: "demand", colour: ORANGE, stepped: true, points: ahead(data, series.mean) })),
    { label: "made", colour: "#17242f", stepped: true, points: made },
    ...planned(data, "power").map((series) => ({ label: "planned", colour: BLUE, stepped: true, points: ahead(data, series.mean) })),
  ];
  return [againstPrice(data, "price", { title: "Power", unit: "MW", whole: true, height: 240, lines }), ...againstLimits(data)];
}
