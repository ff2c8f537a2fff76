// The units in which figures are shown. Sites and the API keep their own, so only the page converts.
const [GALLON, FOOT] = [0.003785411784, 0.3048];
const ACRE_FOOT = 43_560 * FOOT ** 3;
/** The metres of water in a psi. */
const PSI = 6894.757293168 / 9806.65;

/** Stands for "m" where that is a pressure. */
export const PRESSURE = "m of water";

/** By metric unit: the US unit, and how many of those make one. */
const US = new Map([
  ["m", ["ft", 1 / FOOT]],
  ["cm", ["in", 0.12 / FOOT]],
  ["mm", ["in", 0.012 / FOOT]],
  ["m/h", ["ft/h", 1 / FOOT]],
  [PRESSURE, ["psi", 1 / PSI]],
  ["m3", ["gal", 1 / GALLON]],
  ["ML", ["acre-ft", 1e3 / ACRE_FOOT]],
  ["dam3", ["acre-ft", 1e3 / ACRE_FOOT]],
  ...["hm3", "Mm3", "MCM", "GL"].map((name) => [name, ["acre-ft", 1e6 / ACRE_FOOT]]),
  ["m3/h", ["gpm", 1 / 60 / GALLON]],
  ["L/s", ["gpm", 0.06 / GALLON]],
  ["m3/s", ["cfs", 1 / FOOT ** 3]],
  ["m3/d", ["gal/d", 1 / GALLON]],
  ["ML/d", ["MGD", 1e-3 / GALLON]],
  ["(m3/h)^2", ["gpm^2", (1 / 60 / GALLON) ** 2]],
]);

// Read once, so that a choice in another tab cannot change the meaning of what is being typed in this one.
let system = localStorage.getItem("units") === "us" ? "us" : "metric";

export const chosenUnits = () => system;
export const chooseUnits = (name) => localStorage.setItem("units", (system = name));

/** The unit in which a value is shown, and the factor that takes it there. */
export function shownUnit(own) {
  const [name, factor] = (system === "us" && US.get(own.replace("³", "3"))) || [own === PRESSURE ? "m" : own, 1];
  return { name, factor };
}
