import { attempt, command, downloadCase, order } from "./api.js";
import { charts } from "./charts.js";
import { age, amount, badge, box, card, clock, controlBadge, element, number, region, seconds, table, unit } from "./dom.js";
import { orderForm, overrideForm } from "./forms.js";
import { viewOf } from "./pictures.js";
import { timeline } from "./timeline.js";

const button = (label, action) => element("button", { onclick: (event) => attempt(event.target, action) }, label);

function heading({ site, mode, health, summary, control, controlReason }) {
  const other = mode === "AUTOMATIC" ? "advisory" : "automatic";
  const warning = `In automatic mode, set-points reach the plant. Switch ${site}?`;
  const change = () => (other === "advisory" || confirm(warning) ? command(site, { action: "set_mode", mode: other }) : "Nothing was changed.");
  return [
    box(".row", box("h1", site), badge(mode), controlBadge(control, health), badge(health), box("span.end"), button(`Switch to ${other}`, change)),
    box("p", health === "silent" ? "Nothing runs this site, so the PLC should have the plant." : controlReason),
    box("p.soft", summary.replace(/^.*?": /, "")),
  ];
}

function alerts({ site, alerts }) {
  const acknowledge = (alert) => () => command(site, { action: "acknowledge", alertCode: alert.code, alertSubject: alert.subject });
  const rows = alerts.map((alert) => [
    badge(alert.severity),
    alert.message,
    alert.code === "file-refused" ? box("span.soft", "Mend or remove the file") :
    alert.acknowledgedBy === null ? button("Acknowledge", acknowledge(alert)) : box("span.soft", `seen by ${alert.acknowledgedBy || "someone"}`),
  ]);
  return rows.length > 0 && card("Alerts", box(".scroll", table(rows)));
}

function tiles({ time, zone, simulated, values }) {
  const tile = (name, value, after) => box(".card", box("p.soft", name), box("b", value), " ", box("span.soft", after));
  return [
    tile(simulated ? "data clock" : "site time", clock(seconds(time), zone), ""),
    ...values.map((kpi) => tile(kpi.name.replaceAll("_", " "), number(kpi.value), unit(kpi.unit))),
  ];
}

function setPoints({ site, zone, actuators }) {
  const rows = actuators.map((one) => [
    one.asset,
    one.heldUntil && [
      element("span.badge.held", { title: `By ${one.heldBy}` }, `held to ${clock(seconds(one.heldUntil), zone)}`),
      " ",
      button("Release", () => command(site, { action: "release", asset: one.asset })),
    ],
    amount(one.value, one.unit),
  ]);
  return card("Set-points", box(".scroll", table(rows)));
}

function links({ links }) {
  const rows = links.map((one) => [[box("p", one.link), box("p.soft", one.problem)], box("span.soft", one.sink ? "sink" : "source"), box(`span.badge.${one.up ? "ok" : "critical"}`, one.up ? "up" : "down")]);
  return rows.length > 0 && card("Links to the plant", box(".scroll", table(rows)));
}

function why({ site, zone, fallbackReason, schedule }) {
  const fallback = fallbackReason && box("p", badge("fallback"), " ", fallbackReason);
  if (!schedule) return card("Why", fallback || box("p.soft", "No plan has been made lately."));
  const start = seconds(schedule.start);
  const scenarios = schedule.scenarios > 1 ? ` over ${schedule.scenarios} scenarios` : "";
  const inputs = schedule.inputs.map((input) => [input.name, box("span.soft", input.source), number(input.value), input.time ? `${age(start - seconds(input.time))} old` : ""]);
  return card(
    `Why decision ${schedule.decisionId}`,
    fallback,
    box("p.soft", `Made for ${clock(start, zone)}: ${schedule.status.toLowerCase()}${scenarios}, in ${number(schedule.solveSeconds)} s.`),
    box("h3", "Limits that bind"),
    schedule.binding.length ? box("ul", schedule.binding.slice(0, 8).map((limit) => box("li", unit(limit)))) : box("p", "None"),
    schedule.costs.length > 0 && [box("h3", "Cost of the plan"), table(schedule.costs.map((part) => [part.name, amount(part.value, part.unit)]))],
    box("h3", "Inputs, oldest first"),
    box(".scroll", table(inputs)),
    box("h3", button("Download the case", () => downloadCase(site, schedule.decisionId))),
  );
}

function orders({ site, zone, orders }) {
  const rows = orders.toReversed().map((one) => [
    [box("p", one.orderId), box("p.soft", `${amount(one.flow, one.unit)} at ${one.asset} for ${age(60 * one.durationMinutes)}. ${one.reason}`)],
    badge(one.status),
    one.start && clock(seconds(one.start), zone),
    one.status === "CONFIRMED" && button("Cancel", () => order(site, { action: "cancel", orderId: one.orderId, revision: one.revision })),
  ]);
  return rows.length > 0 && card("Orders", box(".scroll", table(rows)));
}

function events({ zone, events }) {
  const rows = events.toReversed().map((one) => [one.state === "CLEARED" ? `Cleared: ${one.code} ${one.subject}` : one.message, box("span.soft", clock(seconds(one.time), zone))]);
  return rows.length > 0 && card("Recent events", box(".scroll", table(rows)));
}

export function sitePage(site) {
  const parts = Object.fromEntries(
    Object.entries({ heading, alerts, tiles, timeline, setPoints, links, why, orders, events }).map(([name, build]) => [name, region(name === "tiles" ? ".tiles" : "", build)]),
  );
  const plots = charts();
  const own = { holder: box(".stack.panels"), kind: null, panels: [] };
  const forms = [overrideForm(site), orderForm(site)];
  const holders = (...names) => names.map((name) => parts[name].holder);
  const holder = box(
    ".stack",
    holders("heading", "alerts", "tiles"),
    box(
      ".split",
      box(".stack", holders("timeline"), own.holder, plots.holder, holders("orders", "events")),
      box(".stack", holders("setPoints"), forms.map((form) => form.holder), holders("links", "why")),
    ),
  );
  const show = async (data) => {
    const { status, schedule } = data;
    const view = await viewOf(status.kind);
    const kpis = (data.kpis.at(-1)?.values ?? []).filter((kpi) => !view.hiddenKpis.includes(kpi.name));
    const zone = status.timeZone;
    parts.heading.show({ site, mode: status.mode, health: data.health, summary: status.summary, control: status.control, controlReason: status.controlReason });
    parts.alerts.show({ site, alerts: status.alerts });
    parts.tiles.show({ time: status.time, zone, simulated: status.clock === "DATA", values: kpis });
    parts.timeline.show({ zone, time: status.time, assets: view.hasOrderTimeline ? status.orderAssets : [], orders: data.orders });
    parts.setPoints.show({ site, zone, actuators: status.actuators });
    parts.links.show({ links: status.links.map((one) => ({ ...one, heardAt: null })) });
    parts.why.show({ site, zone, fallbackReason: status.fallbackReason, schedule });
    parts.orders.show({ site, zone, orders: data.orders });
    parts.events.show({ zone, events: data.events });
    forms.forEach((form) => form.show(status, view));
    if (own.kind !== status.kind) {
      Object.assign(own, { kind: status.kind, panels: view.panels(site) });
      own.holder.replaceChildren(...own.panels.map((panel) => panel.holder));
    }
    own.panels.forEach((panel) => panel.show(data));
    plots.show(view.charts(data), zone);
  };
  return { holder, show };
}
