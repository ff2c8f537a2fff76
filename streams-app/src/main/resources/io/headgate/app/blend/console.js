// How the console shows a site of this kind. It is served as kinds/blend.js.
import { againstLimits, ahead, colour, GREY, perHour, planned } from "../pictures.js";

export const indicators = {
  step_cost: ["Cost per hour, last step", perHour],
  supplied: ["Supplied"],
  shortfall: ["Demand not met"],
  stored: ["In the tanks"],
  step_supply: null,
};
export const nouns = { volume: "Tank" };

const QUALITIES = { holdsThroughStep: (quantity) => quantity.startsWith("quality:"), nameOf: (quantity) => quantity.replace("quality:", "") };

/** Stacked, so each band is drawn over the one above it. */
export function charts(data) {
  const sources = planned(data, "supply");
  const upTo = (count, step) => sources.slice(0, count).reduce((sum, source) => sum + source.mean[step], 0);
  const shares = sources.map((source, index) => ({
    label: source.asset,
    colour: colour(index),
    fill: colour(index),
    stepped: true,
    points: ahead(data, source.mean.map((flow, step) => (100 * upTo(index + 1, step)) / (upTo(sources.length, step) || 1))),
  }));
  const chart = { title: "Planned shares of the sources", unit: "%", whole: true, lines: [...shares.reverse(), { colour: GREY, width: 0.01, level: 0 }] };
  return [chart, ...againstLimits(data, 150, QUALITIES)];
}
