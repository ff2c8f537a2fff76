// How the console shows a site of this kind. It is served as kinds/channel.js.
import { againstLimits } from "../pictures.js";

export const hasOrderTimeline = true;
export const orderHoursAhead = 8;
export const charts = (data) => againstLimits(data, 130);
