// How the console shows a site of this kind. It is served as kinds/reservoirs.js.
import { seconds } from "../dom.js";
import { againstLimits, ahead, BLUE, kpi, ORANGE, planned, priceLines } from "../pictures.js";

export const hiddenKpis = ["step_outflow"];

export function charts(data) {
  const price = priceLines(data, "price");
  const made = data.kpis.slice(-48).map((report) => [seconds(report.time) - 60 * (data.schedule?.stepMinutes ?? 0), kpi(report, "power")]);
  const lines = [
    ...price,
    ...planned(data, "demand").map((series) => ({ label: "demand", colour: ORANGE, stepped: true, points: ahead(data, series.mean) })),
    { label: "made", colour: "#17242f", stepped: true, points: made },
    ...planned(data, "power").map((series) => ({ label: "planned", colour: BLUE, stepped: true, points: ahead(data, series.mean) })),
  ];
  return [{ title: `Power (MW) against ${price.length ? "price" : "demand"}`, whole: true, height: 240, right: price.length > 0, lines }, ...againstLimits(data)];
}
