// The charts that any site has, and the parts from which a kind's own console.js builds others.
import { COLOURS } from "./charts.js";
import { seconds, unit } from "./dom.js";

export const [BLUE, ORANGE] = COLOURS;
export const GREY = "#8794a0";
const [RED, AMBER] = ["#b3261e", "#b88400"];
const MOST_LINES = 6;
const MOST_CHARTS = 24;
export const colour = (index) => COLOURS[index % COLOURS.length];

export const planned = (data, quantity) => data.schedule?.series.filter((series) => series.quantity === quantity) ?? [];

/** A state is reached at its step's end. A rate holds from its step's start, and its last value is drawn to the end. */
export function ahead({ schedule }, values, isState) {
  const at = (step) => seconds(schedule.start) + 60 * schedule.stepMinutes * step;
  return isState ? values.map((value, step) => [at(step + 1), value]) : [...values, values.at(-1)].map((value, step) => [at(step), value]);
}

/** As far back as the plan looks ahead, and a day at least. */
function past({ history, schedule, status }, part, index) {
  const span = Math.max(86_400, 60 * (schedule?.stepMinutes ?? 0) * (schedule?.series[0]?.mean.length ?? 0));
  return history.map((point) => [seconds(point.time), point[part][index]]).filter(([time]) => time >= seconds(status.time) - span);
}

/**
 * Readings that run into the plan, and its fan of scenarios, between the limits. A kind can say which of its quantities
 * hold through a step, where the others are reached at its end, and what to call each.
 */
export function againstLimits(data, height, { holdsThroughStep = () => false, nameOf = (quantity) => quantity } = {}) {
  const charts = data.status.quantities.map((one, index) => {
    const measured = past(data, "quantities", index).filter(([, value]) => value !== null);
    const series = planned(data, one.quantity).find((candidate) => candidate.asset === one.asset);
    const isState = !holdsThroughStep(one.quantity);
    const from = measured.filter(([time]) => series && time <= seconds(data.schedule.start)).slice(-1);
    const path = (values) => [...from, ...ahead(data, values, isState)];
    const fan = series && data.schedule.scenarios > 1;
    const lines = [
      fan && { colour: BLUE, width: 0.01, points: path(series.low) },
      fan && { colour: BLUE, width: 0.01, points: path(series.high), fanTo: 0 },
      measured.length > 0 && { label: "measured", colour: "#17242f", points: measured },
      series && { label: fan ? "planned, with its scenarios" : "planned", colour: BLUE, points: path(series.mean), stepped: !isState },
      one.reserve > one.min && { label: "reserve", colour: AMBER, width: 1, dash: [5, 4], level: one.reserve },
      one.max !== null && { label: "limit", colour: RED, width: 1, dash: [5, 4], level: one.max },
      one.min !== null && { label: one.max === null && "limit", colour: RED, width: 1, dash: [5, 4], level: one.min },
    ];
    const title = `${one.asset}: ${nameOf(one.quantity)} (${unit(one.unit) || "no unit"})`;
    return { title, height, lines: lines.filter(Boolean) };
  });
  return charts.slice(0, MOST_CHARTS);
}

/** The planned series of a quantity, as shaded prices on the right-hand axis. */
export const priceLines = (data, quantity) =>
  planned(data, quantity)
    .slice(0, 3)
    .map((series) => ({ label: `${series.asset} price (${series.unit}, right)`, colour: GREY, fill: `${GREY}22`, width: 1, right: true, stepped: true, points: ahead(data, series.mean) }));

/** The largest set-points, past and planned, of the actuators that are wanted. */
export function setPointLines(data, isWanted = () => true) {
  const all = data.status.actuators.flatMap((actuator, index) => {
    if (!isWanted(actuator)) return [];
    const plan = data.schedule?.series.find((series) => series.asset === actuator.asset && series.unit === actuator.unit);
    return { label: actuator.asset, stepped: true, points: [...past(data, "setPoints", index), ...(plan ? ahead(data, plan.mean) : [])] };
  });
  const largest = (line) => Math.max(...line.points.map(([, value]) => Math.abs(value)));
  const shown = new Set(all.toSorted((a, b) => largest(b) - largest(a)).slice(0, MOST_LINES));
  return all.filter((line) => shown.has(line)).map((line, index) => ({ ...line, colour: colour(index) }));
}

export const kpi = (report, name) => report.values.find((one) => one.name === name)?.value ?? null;

/** How a kind is shown, unless its console.js exports another value under the same name. */
const USUAL = {
  charts: (data) => [...againstLimits(data), { title: "Set-points", whole: true, lines: setPointLines(data) }],
  // Makes the parts that stand above a site's charts. Each has a holder, and a show that takes the site's data.
  panels: () => [],
  hiddenKpis: [],
  hasOrderTimeline: false,
  orderHoursAhead: 3,
};

export const viewOf = async (kind) => ({ ...USUAL, ...(await import(`./kinds/${encodeURIComponent(kind)}.js`)) });
