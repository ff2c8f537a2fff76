import { box, card, clock, element, seconds } from "./dom.js";

const [BEFORE, AFTER] = [6 * 3600, 24 * 3600];

/** A lane for each pool. An outline is when an order was asked for, and a bar is when it runs. */
export function timeline({ zone, time, assets, orders }) {
  const from = seconds(time) - BEFORE;
  const share = (span) => `${(100 * span) / (BEFORE + AFTER)}%`;
  const bar = (name, start, one) =>
    start && element(name, { title: one.orderId, style: { left: share(seconds(start) - from), width: share(60 * one.durationMinutes) } });
  const lane = (label, ...marks) => box(".lane", box("span", label), box(".track", marks));
  const lanes = assets.map((asset) =>
    lane(
      asset,
      orders
        .filter((one) => one.asset === asset && one.status !== "CANCELLED")
        .map((one) => [bar(one.status === "REFUSED" ? ".asked.refused" : ".asked", one.requestedStart, one), bar(".given", one.start, one)]),
      element(".now", { style: { left: share(BEFORE) } }),
    ),
  );
  const ticks = [BEFORE, BEFORE + AFTER / 3, BEFORE + (2 * AFTER) / 3].map((at) => element("span.soft", { style: { left: share(at) } }, clock(from + at, zone)));
  return assets.length > 0 && card("Orders as asked (outline) and as scheduled (bar)", lanes, lane("", ticks));
}
