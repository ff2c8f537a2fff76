// The charts that each kind's operator thinks in, from what the API says of a site.
import { COLOURS } from "./charts.js";
import { seconds, unit } from "./dom.js";

const [BLUE, ORANGE] = COLOURS;
const [RED, AMBER, GREY] = ["#b3261e", "#b88400", "#8794a0"];
const MOST_CHARTS = 24;
const colour = (index) => COLOURS[index % COLOURS.length];

const planned = (data, quantity) => data.schedule?.series.filter((series) => series.quantity === quantity) ?? [];

/** A state is reached at its step's end. A rate holds from its step's start, and its last value is drawn to the end. */
function ahead({ schedule }, values, isState) {
  const at = (step) => seconds(schedule.start) + 60 * schedule.stepMinutes * step;
  return isState ? values.map((value, step) => [at(step + 1), value]) : [...values, values.at(-1)].map((value, step) => [at(step), value]);
}

/** As far back as the plan looks ahead, and a day at least. */
function past({ history, schedule, status }, part, index) {
  const span = Math.max(86_400, 60 * (schedule?.stepMinutes ?? 0) * (schedule?.series[0]?.mean.length ?? 0));
  return history.map((point) => [seconds(point.time), point[part][index]]).filter(([time]) => time >= seconds(status.time) - span);
}

/** Readings that run into the plan, and its fan of scenarios, between the limits. */
function againstLimits(data, height) {
  const charts = data.status.quantities.map((one, index) => {
    const measured = past(data, "quantities", index).filter(([, value]) => value !== null);
    const series = planned(data, one.quantity).find((candidate) => candidate.asset === one.asset);
    const isState = !one.quantity.startsWith("quality:");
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
    const title = `${one.asset}: ${one.quantity.replace("quality:", "")} (${unit(one.unit) || "no unit"})`;
    return { title, height, lines: lines.filter(Boolean) };
  });
  return charts.slice(0, MOST_CHARTS);
}

const prices = (data) =>
  planned(data, "price")
    .slice(0, 3)
    .map((series) => ({ label: `${series.asset} price (${series.unit}, right)`, colour: GREY, fill: `${GREY}22`, width: 1, right: true, stepped: true, points: ahead(data, series.mean) }));

function flows(data) {
  const all = data.status.actuators.map((actuator, index) => {
    const plan = planned(data, "flow").find((series) => series.asset === actuator.asset);
    return { label: actuator.asset, stepped: true, points: [...past(data, "setPoints", index), ...(plan ? ahead(data, plan.mean) : [])] };
  });
  const largest = (line) => Math.max(...line.points.map(([, value]) => Math.abs(value)));
  const shown = new Set(all.toSorted((a, b) => largest(b) - largest(a)).slice(0, 6));
  return all.filter((line) => shown.has(line)).map((line, index) => ({ ...line, colour: colour(index) }));
}

const kpi = (report, name) => report.values.find((one) => one.name === name)?.value ?? null;

function network(data) {
  const price = prices(data);
  return [...againstLimits(data, 220), { title: "Pumping (m³/h) against price", whole: true, height: 260, right: price.length > 0, lines: [...price, ...flows(data)] }];
}

function reservoirs(data) {
  const price = prices(data);
  const made = data.kpis.slice(-48).map((report) => [seconds(report.time) - 60 * (data.schedule?.stepMinutes ?? 0), kpi(report, "power")]);
  const lines = [
    ...price,
    ...planned(data, "demand").map((series) => ({ label: "demand", colour: ORANGE, stepped: true, points: ahead(data, series.mean) })),
    { label: "made", colour: "#17242f", stepped: true, points: made },
    ...planned(data, "power").map((series) => ({ label: "planned", colour: BLUE, stepped: true, points: ahead(data, series.mean) })),
  ];
  return [{ title: `Power (MW) against ${price.length ? "price" : "demand"}`, whole: true, height: 240, right: price.length > 0, lines }, ...againstLimits(data)];
}

/** Stacked, so each band is drawn over the one above it. */
function blend(data) {
  const sources = planned(data, "supply");
  const upTo = (count, step) => sources.slice(0, count).reduce((sum, source) => sum + source.mean[step], 0);
  const shares = sources.map((source, index) => ({
    label: source.asset,
    colour: colour(index),
    fill: colour(index),
    stepped: true,
    points: ahead(data, source.mean.map((flow, step) => (100 * upTo(index + 1, step)) / (upTo(sources.length, step) || 1))),
  }));
  const chart = { title: "Planned shares of the sources (%)", whole: true, lines: [...shares.reverse(), { colour: GREY, width: 0.01, level: 0 }] };
  return [chart, ...againstLimits(data, 150)];
}

/** Each move is shown by the last report made under it. */
function process(data) {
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

export const PICTURES = { network, reservoirs, blend, process, channel: (data) => againstLimits(data, 130) };
