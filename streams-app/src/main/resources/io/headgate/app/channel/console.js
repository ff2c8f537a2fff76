// How the console shows a site of this kind. It is served as kinds/channel.js.
import { count } from "../dom.js";
import { againstLimits } from "../pictures.js";

const orders = ({ value }) => count(value, "order");

export const indicators = {
  mean_shift: ["Mean shift of a start"],
  confirmations: ["Confirmed", orders],
  refusals: ["Refused", orders],
  moves: ["Moved", ({ value }) => count(value, "time")],
  least_margin: ["Closest a level has come to a limit"],
};
export const nouns = { level: "Pool" };
export const hasOrderTimeline = true;
export const orderHoursAhead = 8;
export const charts = (data) => againstLimits(data, 130);
