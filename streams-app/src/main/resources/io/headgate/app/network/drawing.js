// Draws a network's nodes and links, and tells what is under the pointer.
import { amount, element, number, shape } from "../../dom.js";
import { patch } from "../../patch.js";
import { PRESSURE } from "../../units.js";
import { bandOf, BANDS, cross, MINOR_SIZE, NO_PRESSURE, pump, reservoir, ring, tank } from "./symbols.js";
import { viewport } from "./viewport.js";

/** In pixels: how near the pointer must be to a thing, and how far apart the pumps of one station are drawn. */
const REACH = 14;
const PUMP_SPACING = 16;

/** A thing on the map is {at, words}, with a symbol or else a band. A state is {pressures, lowest, quantities, actuators}. */
function nodeThing(node, index, state) {
  const name = `${node.sort} ${node.id}`;
  if (node.sort === "reservoir") return { at: node.at, words: name, symbol: reservoir };
  if (node.sort === "tank") {
    const held = state.quantities.find((one) => one.asset === `tank-${node.id}`);
    if ((held?.value ?? null) === null) return { at: node.at, words: `${name}: no reading`, symbol: () => tank(0) };
    const fullness = Math.max(0, Math.min(1, (held.value - held.min) / (held.max - held.min) || 0));
    return { at: node.at, words: `${name}: ${amount(held.value, held.unit)}, ${Math.round(100 * fullness)}% of its range`, symbol: () => tank(fullness) };
  }
  const pressure = state.pressures?.[index] ?? null;
  const cutOff = state.pressures && pressure === null;
  const thing = { at: node.at, words: `${name}: ${cutOff ? "cut off or shut in at times" : pressure === null ? "no planned pressure" : amount(pressure, PRESSURE)}` };
  return cutOff && node.sort === "customer" ? { ...thing, symbol: cross } : { ...thing, band: bandOf(pressure), minor: node.sort === "junction" };
}

function pumpThing({ link, line }, state) {
  const value = (asset) => state.actuators.find((one) => one.asset === asset)?.value ?? null;
  const [flow, speed] = [value(`pump-${link.id}`), value(`pump-${link.id}.speed`)];
  const setting = flow === null ? "unset" : flow > 0 ? "on" : "off";
  const words = { unset: "no set-point", off: "set to stop", on: speed === null ? "set to run" : `set to run at ${number(speed)}% of its speed` };
  const [before, after] = [line[Math.floor((line.length - 1) / 2)], line[Math.ceil((line.length - 1) / 2)]];
  return { at: { x: (before.x + after.x) / 2, y: (before.y + after.y) / 2 }, words: `pump ${link.id}: ${words[setting]}`, symbol: () => pump(setting), movable: true };
}

/** Gives each thing its pixel. A pump that would hide another symbol moves to the nearest free place on a spiral. */
function place(things, view) {
  const taken = [];
  for (const thing of things.filter(({ at }) => at)) {
    const [left, top] = view.pixel(thing.at);
    const isHidden = () => taken.some(([x, y]) => Math.hypot(x - thing.pixel[0], y - thing.pixel[1]) < PUMP_SPACING);
    thing.pixel = [left, top];
    for (let turn = 1; thing.movable && turn < 200 && isHidden(); turn++) {
      const radius = 4 * Math.sqrt(turn);
      thing.pixel = [left + radius * Math.cos(2.4 * turn), top + radius * Math.sin(2.4 * turn)];
    }
    if (thing.symbol && thing.symbol !== cross) taken.push(thing.pixel);
  }
}

const pair = ([left, top]) => `${left.toFixed(1)} ${top.toFixed(1)}`;
const moved = (pixel, ...children) => shape("g", { transform: `translate(${pair(pixel)})` }, children);

/** All the pipes are one path, and so are the dots of each colour and size, which keeps thousands of them quick to draw. */
function shapes(lines, things, lowest, view) {
  const placed = things.filter(({ pixel }) => pixel);
  const dot = Math.min(9, Math.max(3.5, (170 * view.zoom()) / Math.sqrt(placed.length)));
  const dots = (band, minor) => {
    const own = placed.filter((thing) => thing.band === band && thing.minor === minor);
    return shape("path", { class: "dots", stroke: band.colour, "stroke-width": dot * (minor ? MINOR_SIZE : band.size), d: own.map(({ pixel }) => `M${pair(pixel)}h0`).join("") });
  };
  return [
    shape("path", { class: "pipes", d: lines.map(({ line }) => `M${line.map((point) => pair(view.pixel(point))).join("L")}`).join("") }),
    ...[NO_PRESSURE, ...BANDS.toReversed()].flatMap((band) => [dots(band, true), dots(band, false)]),
    ...placed.filter(({ symbol }) => symbol).map(({ pixel, symbol }) => moved(pixel, symbol())),
    ...lowest.toReversed().map((index) => things[index]).filter(({ pixel }) => pixel).map(({ pixel, band }) => moved(pixel, ring(band), !band && cross())),
  ];
}

/** The map has at least one node with coordinates. A link is left out unless both of its ends have them. */
export function drawing({ nodes, links }) {
  const lines = links.map((link) => ({ link, line: [nodes[link.from].at, ...link.vertices, nodes[link.to].at] })).filter(({ line }) => line.every(Boolean));
  const [picture, halo] = [shape("g", {}), shape("g", {})];
  const readOut = element("p.read-out", { role: "status" });
  const label = "Map of the network. The arrow keys move it, and plus and minus zoom.";
  const holder = element(".drawing", { tabIndex: 0, role: "group", ariaLabel: label }, shape("svg", {}, picture, halo), readOut);
  let [things, lowest, chosen, frame] = [[], [], -1, 0];

  const choose = (index) => {
    const thing = things[(chosen = index)];
    const words = thing ? thing.words + (thing.at ? "" : " (no coordinates)") : "";
    if (words !== readOut.textContent) readOut.textContent = words;
    halo.replaceChildren(thing?.pixel ? moved(thing.pixel, shape("circle", { class: "chosen", r: 12 })) : "");
  };
  const redraw = () => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => {
      place(things, view);
      patch(picture, shapes(lines, things, lowest, view));
      choose(chosen);
    });
  };
  const view = viewport(holder, [...nodes.map(({ at }) => at).filter(Boolean), ...lines.flatMap(({ link }) => link.vertices)], redraw);
  const chooseNearest = (event) => {
    const [left, top] = view.pointer(event);
    // A symbol or a ring covers the dots beneath it, so it counts as nearer by its radius.
    const radius = (index) => (lowest.includes(index) ? 8 : things[index].symbol ? 7 : 0);
    const distances = things.map(({ pixel }, index) => (pixel ? Math.hypot(pixel[0] - left, pixel[1] - top) - radius(index) : Infinity));
    choose(distances.indexOf(distances.reduce((least, distance) => Math.min(least, distance), REACH)));
  };
  holder.addEventListener("pointermove", chooseNearest);
  holder.addEventListener("pointerdown", chooseNearest);

  return {
    holder,
    view,
    show(state) {
      things = [...nodes.map((node, index) => nodeThing(node, index, state)), ...lines.filter(({ link }) => link.sort === "pump").map((line) => pumpThing(line, state))];
      lowest = state.lowest;
      redraw();
    },
    /** Takes the index of a node, or -1 for none. */
    point(index) {
      choose(index);
      if (nodes[index]?.at) view.centre(nodes[index].at);
    },
  };
}
