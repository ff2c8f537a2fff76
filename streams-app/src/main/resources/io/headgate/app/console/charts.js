import { amount, box, card, clock, day, element, unit } from "./dom.js";
import { arrange } from "./patch.js";
import { shownUnit } from "./units.js";
import uPlot from "./uPlot.esm.js";

export const COLOURS = ["#0b6aa8", "#d55e00", "#009e73", "#b5579a", "#b88400", "#3d9bd1", "#5f6b77"];
const AXIS = { stroke: "#5a6975", font: "11px system-ui, sans-serif", grid: { stroke: "#eef1f4", width: 1 }, ticks: { show: false } };

/**
 * A chart is {title, unit, against, rightUnit, height, whole, byMove, lines}, in the site's own units. A line is {label, colour, points},
 * with any of dash, fill, stepped, dots, right, level (a constant in place of points) and fanTo (the index of the line to shade
 * down to).
 */
function options(chart, zone, width) {
  const series = chart.lines.map((line) => ({
    scale: line.right ? "right" : "y",
    stroke: line.colour,
    width: line.width ?? 1.8,
    dash: line.dash,
    fill: line.fill,
    spanGaps: true,
    points: { show: Boolean(line.dots) },
    paths: line.stepped ? uPlot.paths.stepped({ align: 1 }) : undefined,
  }));
  const timeLabels = (plot, ticks) => ticks.map((tick) => (ticks[1] - ticks[0] > 86_400 ? day : clock)(tick, zone));
  const numbers = (plot, ticks) => ticks.map((tick) => tick.toLocaleString("en", { maximumSignificantDigits: 7, signDisplay: "negative" }));
  const room = (plot, labels) => 20 + 7 * Math.max(3, ...(labels ?? []).map((label) => label.length));
  const hasRight = chart.lines.some((line) => line.right);
  const hours = [0.25, 1, 2, 3, 6, 12, 24, 48, 168, 720, 4320].map((count) => count * 3600);
  return {
    width,
    height: chart.height ?? 190,
    padding: [8, hasRight ? 0 : 32, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false }, points: { show: false } },
    scales: { x: { time: false } },
    series: [{}, ...series],
    bands: chart.lines.flatMap((line, index) => (line.fanTo === undefined ? [] : [{ series: [index + 1, line.fanTo + 1], fill: `${line.colour}38` }])),
    axes: [
      { ...AXIS, size: 24, ...(chart.byMove ? { incrs: [1, 2, 5, 10, 50, 100] } : { space: 85, incrs: hours, values: timeLabels }) },
      { ...AXIS, size: room, values: numbers },
      ...(hasRight ? [{ ...AXIS, size: room, scale: "right", side: 1, grid: { show: false }, values: numbers }] : []),
    ],
  };
}

const unitOf = (chart, line) => (line.right ? chart.rightUnit : chart.unit) ?? "";

function columns(chart) {
  const known = [...new Set(chart.lines.flatMap((line) => line.points?.map(([x]) => x) ?? []))].sort((a, b) => a - b);
  // A limit needs two places to be drawn between.
  const across = known.length === 1 ? [known[0], known[0] + (chart.byMove ? 1 : 3600)] : known;
  const column = (line) => {
    const [values, { factor }] = [new Map(line.points), shownUnit(unitOf(chart, line))];
    return across.map((x) => line.level ?? values.get(x) ?? null).map((value) => (value === null ? null : value * factor));
  };
  return [across, ...chart.lines.map(column)];
}

const named = (own) => unit(shownUnit(own).name);

function legendKey(chart, line) {
  const mark = element("i", { style: { borderTop: `${line.dash ? "2px dashed" : "4px solid"} ${line.colour}` } });
  return box("span", mark, line.right ? `${line.label} (${named(chart.rightUnit)}, right)` : line.label, box("b"));
}

function draw(chart, zone) {
  const area = box(".plot");
  const keys = chart.lines.map((line) => line.label && legendKey(chart, line));
  const title = [chart.title, named(chart.unit ?? "") && `(${named(chart.unit)})`, chart.against && `against ${chart.against}`];
  const holder = card(title.filter(Boolean).join(" "), area, box(".legend", keys.filter(Boolean)));
  holder.classList.toggle("whole", Boolean(chart.whole));
  const readOut = (plot) =>
    keys.forEach((key, index) => {
      const value = plot.cursor.idx === null ? null : plot.data[index + 1][plot.cursor.idx];
      const own = unitOf(chart, chart.lines[index]);
      if (key) key.lastChild.textContent = value === null || value === undefined ? "" : ` ${amount(value / shownUnit(own).factor, own)}`;
    });
  const plot = new uPlot({ ...options(chart, zone, 300), hooks: { setCursor: [readOut] } }, columns(chart), area);
  const sizes = new ResizeObserver(() => (area.isConnected ? plot.setSize({ width: area.clientWidth, height: plot.height }) : (sizes.disconnect(), plot.destroy())));
  sizes.observe(area);
  return { holder, plot };
}

/** A grid of charts, which keeps each for as long as only its numbers change. */
export function charts() {
  const holder = box(".grid");
  let drawn = new Map();
  const show = (all, zone) => {
    const shapeOf = (chart) => JSON.stringify([chart.title, chart.unit, chart.rightUnit, zone, chart.lines.map((line) => line.label)]);
    const next = new Map(all.map((chart) => [shapeOf(chart), drawn.get(shapeOf(chart)) ?? draw(chart, zone)]));
    drawn.forEach((one, shape) => next.has(shape) || one.holder.remove());
    all.forEach((chart) => drawn.get(shapeOf(chart))?.plot.setData(columns(chart)));
    arrange(holder, [...next.values()].map((one) => one.holder));
    drawn = next;
  };
  return { holder, show };
}
