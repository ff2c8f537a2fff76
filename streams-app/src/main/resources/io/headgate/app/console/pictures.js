// The charts that any site has, and the parts from which a kind's own console.js builds others.
import { COLOURS } from "./charts.js";
import { money, seconds } from "./dom.js";

export const [BLUE, ORANGE] = COLOURS;
export const GREY = "#8794a0";
const [RED, AMBER] = ["#b3261e", "#b88400"];
const MOST_LINES = 6;
const MOST_CHARTS = 24;
const UNLIMITED = 1e6;
export const colour = (index) => COLOURS[index % COLOURS.length];

export const limitLine = (level, label = "limit", colour = RED) => ({ label, colour, width: 1, dash: [5, 4], level });

/** Either may be null. They share one key in the legend. */
export const limitLines = (min, max) => [max, min].filter((level) => level !== null).map((level, index) => limitLine(level, index === 0 && "limit"));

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
  // A quantity is listed twice where one entry has its limits and another its readings.
  const entries = Map.groupBy(data.status.quantities.entries(), ([, one]) => JSON.stringify([one.asset, one.quantity]));
  const charts = [...entries.values()].map((same) => {
    const [[, one]] = same;
    const measured = same.flatMap(([index]) => past(data, "quantities", index)).filter(([, value]) => value !== null);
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
      one.reserve !== null && one.reserve > one.min && limitLine(one.reserve, "reserve", AMBER),
      ...limitLines(one.min, one.max),
    ];
    return { title: `${one.asset}: ${nameOf(one.quantity)}`, unit: one.unit, height, lines: lines.filter(Boolean) };
  });
  return charts.slice(0, MOST_CHARTS);
}

/** A chart with the planned series of a quantity shaded behind it, on the right-hand axis. */
export function againstPrice(data, quantity, chart) {
  const prices = planned(data, quantity).slice(0, 3);
  const line = (series) => ({ label: `${series.asset} price`, colour: GREY, fill: `${GREY}22`, width: 1, right: true, stepped: true, points: ahead(data, series.mean) });
  return prices.length === 0 ? chart : { ...chart, against: quantity, rightUnit: prices[0].unit, lines: [...prices.map(line), ...chart.lines] };
}

/** An actuator's least and greatest set-point, or null where it has no such limit. */
export const rangeOf = ({ min, max }) => [min, max].map((limit) => (Math.abs(limit) < UNLIMITED ? limit : null));

/** The largest set-points, past and planned, of the actuators that have this unit. Each has its limits in its own colour. */
export function setPointLines(data, unit, isLimited = () => true) {
  const all = data.status.actuators.flatMap((actuator, index) => {
    if (actuator.unit !== unit) return [];
    const plan = data.schedule?.series.find((series) => series.asset === actuator.asset && series.unit === actuator.unit);
    const limits = isLimited(actuator) ? rangeOf(actuator).filter(Boolean) : [];
    return { label: actuator.asset, limits, stepped: true, points: [...past(data, "setPoints", index), ...(plan ? ahead(data, plan.mean) : [])] };
  });
  const largest = (line) => Math.max(...line.points.map(([, value]) => Math.abs(value)));
  const shown = new Set(all.toSorted((a, b) => largest(b) - largest(a)).slice(0, MOST_LINES));
  const lines = all.filter((line) => shown.has(line)).map((line, index) => ({ ...line, colour: colour(index) }));
  const limits = lines.flatMap((line) => line.limits.map((level) => limitLine(level, false, line.colour)));
  return [...lines, ...limits, ...(limits.length > 0 ? [{ ...limitLine(undefined, "limit, in the same colour", GREY), points: [] }] : [])];
}

const setPointCharts = (data) => [...new Set(data.status.actuators.map((one) => one.unit))].map((unit) => ({ title: "Set-points", unit, whole: true, lines: setPointLines(data, unit) }));

/** Words a KPI that is money for a step. Only a schedule says how long a step is. */
export function perHour({ value, unit }, { schedule }) {
  return schedule ? `${money((60 * value) / schedule.stepMinutes, unit.replace("/step", ""))}/h` : "–";
}

export const kpi = (report, name) => report.values.find((one) => one.name === name)?.value ?? null;

/** How a kind is shown, unless its console.js exports another value under the same name. */
const USUAL = {
  charts: (data) => [...againstLimits(data), ...setPointCharts(data)],
  // Makes the parts that stand above a site's charts. Each has a holder, and a show that takes the site's data.
  panels: () => [],
  // By a KPI's name: its label, and optionally a function of the KPI and the site's data that words its value. Null hides it.
  indicators: {},
  // By quantity: what its assets are called.
  nouns: {},
  hasPumps: false,
  hasBaseline: false,
  hasOrderTimeline: false,
  orderHoursAhead: 3,
};

export const viewOf = async (kind) => ({ ...USUAL, ...(await import(`./kinds/${encodeURIComponent(kind)}.js`)) });
