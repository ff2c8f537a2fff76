import { box, card, clock, day, element, number } from "./dom.js";
import uPlot from "./uPlot.esm.js";

export const COLOURS = ["#0b6aa8", "#d55e00", "#009e73", "#b5579a", "#b88400", "#3d9bd1", "#5f6b77"];
const AXIS = { stroke: "#5a6975", font: "11px system-ui, sans-serif", grid: { stroke: "#eef1f4", width: 1 }, ticks: { show: false } };

/**
 * A chart is {title, height, whole, right, byMove, lines}. A line is {label, colour, points}, with any of dash, fill,
 * stepped, dots, right, level (a constant in place of points) and fanTo (the index of the line to shade down to).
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
  const numbers = (plot, ticks) => ticks.map(number);
  const hours = [0.25, 1, 2, 3, 6, 12, 24, 48, 168, 720, 4320].map((count) => count * 3600);
  return {
    width,
    height: chart.height ?? 190,
    padding: [8, chart.right ? 0 : 26, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false }, points: { show: false } },
    scales: { x: { time: false } },
    series: [{}, ...series],
    bands: chart.lines.flatMap((line, index) => (line.fanTo === undefined ? [] : [{ series: [index + 1, line.fanTo + 1], fill: `${line.colour}38` }])),
    axes: [
      { ...AXIS, size: 24, ...(chart.byMove ? { incrs: [1, 2, 5, 10, 50, 100] } : { space: 85, incrs: hours, values: timeLabels }) },
      { ...AXIS, size: 48, values: numbers },
      ...(chart.right ? [{ ...AXIS, size: 48, scale: "right", side: 1, grid: { show: false }, values: numbers }] : []),
    ],
  };
}

function columns(lines) {
  const across = [...new Set(lines.flatMap((line) => line.points?.map(([x]) => x) ?? []))].sort((a, b) => a - b);
  const column = (line) => {
    const known = new Map(line.points);
    return across.map((x) => line.level ?? known.get(x) ?? null);
  };
  return [across, ...lines.map(column)];
}

function draw(chart, zone, parent) {
  const area = box(".plot");
  const keys = chart.lines.map((line) => line.label && box("span", element("i", { style: { background: line.colour } }), line.label, box("b")));
  const holder = card(chart.title, area, box(".legend", keys.filter(Boolean)));
  holder.classList.toggle("whole", Boolean(chart.whole));
  parent.append(holder);
  const readOut = (plot) =>
    keys.forEach((key, index) => {
      const value = plot.cursor.idx === null ? null : plot.data[index + 1][plot.cursor.idx];
      if (key) key.lastChild.textContent = value === null || value === undefined ? "" : ` ${number(value)}`;
    });
  const plot = new uPlot({ ...options(chart, zone, area.clientWidth), hooks: { setCursor: [readOut] } }, columns(chart.lines), area);
  const sizes = new ResizeObserver(() => (area.isConnected ? plot.setSize({ width: area.clientWidth, height: plot.height }) : (sizes.disconnect(), plot.destroy())));
  sizes.observe(area);
  return plot;
}

/** A grid of charts, which keeps them for as long as only their numbers change. */
export function charts() {
  const holder = box(".grid");
  let shape;
  let plots = [];
  const show = (all, zone) => {
    const next = JSON.stringify(all.map((chart) => [chart.title, chart.lines.map((line) => line.label)]));
    if (next === shape) {
      all.forEach((chart, index) => plots[index].setData(columns(chart.lines)));
    } else {
      shape = next;
      holder.replaceChildren();
      plots = all.map((chart) => draw(chart, zone, holder));
    }
  };
  return { holder, show };
}
