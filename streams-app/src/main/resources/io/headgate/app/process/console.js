// How the console shows a site of this kind. It is served as kinds/process.js.
import { amount, count, seconds } from "../dom.js";
import { againstLimits, colour, kpi, limitLines, rangeOf } from "../pictures.js";

export const indicators = {
  measured_cost: ["Measured cost", ({ value }) => amount(value, "points")],
  plant_moves: ["Made so far", ({ value }) => count(value, "move")],
  model_mismatch: ["Error of the model as written"],
  converged: ["Search", ({ value }) => (value ? "converged" : "not converged")],
};
export const nouns = { output: "Output" };

/** Each move is shown by the last report made under it. */
export function charts(data) {
  const moves = [...new Map(data.kpis.map((report) => [kpi(report, "plant_moves"), report]))];
  const heldAt = (report, index) => data.history.findLast((point) => seconds(point.time) < seconds(report.time))?.setPoints[index] ?? null;
  const byMove = (title, unit, label, value, index, limits = []) => ({
    title,
    unit,
    byMove: true,
    lines: [{ label, colour: colour(index), dots: true, points: moves.map(([move, report]) => [move, value(report)]) }, ...limits],
  });
  return [
    { ...byMove("Cost by move", "points", "measured", (report) => kpi(report, "measured_cost"), 0), whole: true },
    ...data.status.actuators.map((one, index) => byMove(`${one.asset} by move`, one.unit, "set-point", (report) => heldAt(report, index), index + 1, limitLines(...rangeOf(one)))),
    ...againstLimits(data, 150),
  ];
}
