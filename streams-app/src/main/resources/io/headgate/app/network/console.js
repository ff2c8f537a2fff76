// How the console shows a site of this kind. It is served as kinds/network.js.
import { againstLimits, priceLines, setPointLines } from "../pictures.js";

export const hiddenKpis = ["steps", "step_supply"];

export function charts(data) {
  const price = priceLines(data, "price");
  return [...againstLimits(data, 220), { title: "Pumping (m³/h) against price", whole: true, height: 260, right: price.length > 0, lines: [...price, ...setPointLines(data)] }];
}
