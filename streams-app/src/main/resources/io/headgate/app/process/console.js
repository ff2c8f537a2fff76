// How the console shows a site of this kind. It is served as kinds/process.js.
import { seconds, unit } from "../dom.js";
import { againstLimits, colour, kpi } from "../pictures.js";

/** Each move is shown by the last report made under it. */
export function charts(data) {
  const moves = [...new Map(data.kpis.map((report) => [kpi(report, "plant_moves"), report]))];
  const heldAt = (report, index) => data.history.findLast((point) => seconds(point.time) < seconds(report.time))?.setPoints[index] ?? null;
  const byMove = (title, label, value, index) => ({
    title,
    byMove: true,
    lines: [{ label, colour: colour(index), dots: true, points: moves.map(([move, report]) => [move, value(report)]) }],
  });
  return [
    { ...byMove("Cost by move", "measured", (report) => kpi(report, "measured_cost"), 0), whole: true },
    ...data.status.actuators.map((one, index) => byMove(`${one.asset} by move (${unit(one.unit) || "no unit"})`, "set-point", (report) => heldAt(report, index), index + 1)),
    ...againstLimits(data, 150),
  ];
}
