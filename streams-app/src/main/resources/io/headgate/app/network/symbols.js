// What the things on the map look like, and the legend that says so.
import { box, shape } from "../../dom.js";
import { PRESSURE, shownUnit } from "../../units.js";

/** In metres. The colours darken as the pressure falls, so they keep their order without their hues. The lowest are larger too. */
export const BANDS = [
  { below: 10, colour: "#2b0a3d", size: 1.5 },
  { below: 20, colour: "#9c1f63", size: 1.3 },
  { below: 30, colour: "#e2602f", size: 1.1 },
  { below: 45, colour: "#e3a92b", size: 1 },
  { below: Infinity, colour: "#9fcfe6", size: 1 },
];
export const NO_PRESSURE = { colour: "#8794a0", size: 0.7 };
/** The size of a junction without customers, such as the foot of a tank, where a low pressure harms nobody. */
export const MINOR_SIZE = 0.6;
export const bandOf = (pressure) => (pressure === null ? NO_PRESSURE : BANDS.find((band) => pressure < band.below));

/** Each symbol is drawn around the origin. A tank's fullness is a share of its range. */
export const tank = (fullness) => [
  shape("rect", { class: "vessel", x: -7, y: -8, width: 14, height: 16 }),
  shape("rect", { class: "water", x: -6, y: 7 - 14 * fullness, width: 12, height: 14 * fullness }),
];
export const reservoir = () => shape("path", { class: "reservoir", d: "M-8 -6H8L4 6H-4Z" });
export const pump = (state) => shape("g", { class: `pump ${state}` }, shape("circle", { r: 7.5 }), shape("path", { d: state === "on" ? "M-2.5 -4L4.5 0L-2.5 4Z" : state === "off" ? "M-3.5 -1h7v2h-7Z" : "" }));
export const ring = (band) => [shape("circle", { class: "lowest", r: 8 }), band && shape("circle", { r: 4.5, fill: band.colour })];
export const cross = () => shape("path", { class: "cut-off", d: "M-4 -4L4 4M-4 4L4 -4" });

function labelOf(band) {
  if (band === NO_PRESSURE) return "none";
  const [from, to] = [BANDS[BANDS.indexOf(band) - 1]?.below, band.below].map((metres) => Math.round(metres * shownUnit(PRESSURE).factor));
  return Number.isNaN(from) ? `under ${to}` : to === Infinity ? `${from} or more` : `${from}–${to}`;
}

export function legend() {
  const key = (symbol, label) => box("span", shape("svg", { viewBox: "-10 -10 20 20", "aria-hidden": true }, symbol), label);
  return [
    box(".legend", box("span", `Least pressure (${shownUnit(PRESSURE).name}):`), [...BANDS, NO_PRESSURE].map((band) => key(shape("circle", { r: 4.5 * band.size, fill: band.colour }), labelOf(band))), box("span", "Small dots have no customers.")),
    box(
      ".legend",
      key(ring(), "lowest customers"),
      key(cross(), "customer cut off"),
      key(tank(0.6), "tank, as full as measured"),
      key(reservoir(), "reservoir"),
      key(pump("on"), "pump set to run"),
      key(pump("off"), "set to stop"),
      key(pump("unset"), "no set-point"),
    ),
  ];
}
