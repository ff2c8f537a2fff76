import { attempt, command, downloadCase, order } from "./api.js";
import { charts } from "./charts.js";
import { age, amount, badge, box, card, clock, controlBadge, count, element, keyed, money, number, region, seconds, sentence, table, words } from "./dom.js";
import { orderForm, overrideForm } from "./forms.js";
import { answers, changeOf } from "./headline.js";
import { viewOf } from "./pictures.js";
import { ruleForms, rules } from "./rules.js";
import { timeline } from "./timeline.js";

const button = (label, action, name = "button.acts") => keyed(label, element(name, { onclick: (event) => attempt(event.target, action) }, label));

function heading({ site, mode, health, summary, control, now }) {
  const other = mode === "AUTOMATIC" ? "advisory" : "automatic";
  const warning = `In automatic mode, set-points reach the plant. Switch ${site}?`;
  const change = () => (other === "advisory" || confirm(warning) ? command(site, { action: "set_mode", mode: other }) : "Nothing was changed.");
  return [
    box(".row", box("h1", site), badge(mode), controlBadge(control, health), badge(health), box("span.end"), button(`Switch to ${other}`, change)),
    box("p.soft", box("span.time", now), " · ", sentence(summary.replace(/^.*?": /, ""))),
  ];
}

function alerts({ site, alerts }) {
  const acknowledge = (alert) => () => command(site, { action: "acknowledge", alertCode: alert.code, alertSubject: alert.subject });
  const rows = alerts.map((alert) => [
    badge(alert.severity),
    sentence(alert.message),
    alert.code === "file-refused" ? box("span.soft", "Mend or remove the file") :
    alert.acknowledgedBy === null ? button("Acknowledge", acknowledge(alert)) : box("span.soft", `seen by ${alert.acknowledgedBy || "someone"}`),
  ]);
  return rows.length > 0 && card("Alerts", box(".scroll", table(rows, alerts.map((alert) => `${alert.code} ${alert.subject}`))));
}

const tiles = (figures) => figures.map(([label, value]) => keyed(label, box(".card", box("p.soft", label), box("b", value))));

/** The last report's KPIs, each as a label and a value in words. */
function indicatorsOf(data, { indicators }) {
  return (data.kpis.at(-1)?.values ?? [])
    .filter((kpi) => indicators[kpi.name] !== null)
    .map((kpi) => {
      const [label = words(kpi.name), worded = ({ value, unit }) => amount(value, unit)] = indicators[kpi.name] ?? [];
      return [label, kpi.value === null ? "–" : worded(kpi, data)];
    });
}

function setPoints({ site, zone, actuators }) {
  const rows = actuators.map((one) => [
    [box("p", one.asset), one.nextAt && box("p.soft", `${changeOf(one)} at ${clock(seconds(one.nextAt), zone)}`)],
    one.heldUntil && [
      element("span.badge.held", { title: `By ${one.heldBy}` }, `held to ${clock(seconds(one.heldUntil), zone)}`),
      " ",
      button("Release", () => command(site, { action: "release", asset: one.asset })),
    ],
    amount(one.value, one.unit),
  ]);
  return card("Set-points", box(".scroll", table(rows, actuators.map((one) => one.asset))));
}

function links({ links }) {
  const rows = links.map((one) => [[box("p", one.link), box("p.soft", one.problem)], box("span.soft", one.sink ? "writes" : "reads"), box(`span.badge.${one.up ? "ok" : "critical"}`, one.up ? "up" : "down")]);
  return rows.length > 0 && card("Links to the plant", box(".scroll", table(rows)));
}

const reading = ({ value, unit }) => (unit === "status" ? (value ? "on" : "off") : amount(value, unit));
const cost = ({ value, unit }) => (value !== null && /^([A-Z]{3}|currency)$/.test(unit) ? money(value, unit) : amount(value, unit || "points"));

function why({ site, zone, fallbackReason, schedule }) {
  const fallback = fallbackReason && box("p", badge("fallback"), " ", sentence(fallbackReason));
  if (!schedule) return card("Why", fallback || box("p.soft", "No plan has been made lately."));
  const start = seconds(schedule.start);
  const scenarios = schedule.scenarios > 1 ? ` over ${count(schedule.scenarios, "scenario")}` : "";
  const inputs = schedule.inputs.map((input) => [input.name, box("span.soft", input.source), reading(input), input.time ? `${age(start - seconds(input.time))} old` : ""]);
  return card(
    `Why decision ${schedule.decisionId}`,
    fallback,
    box("p.soft", `Made for ${clock(start, zone)}: ${schedule.status.toLowerCase()}${scenarios}, in ${number(schedule.solveSeconds)} s.`),
    box("h3", "Limits that bind"),
    schedule.binding.length ? box("ul", schedule.binding.slice(0, 8).map((limit) => box("li", sentence(limit)))) : box("p", "None"),
    schedule.costs.length > 0 && [box("h3", "Cost of the plan"), table(schedule.costs.map((part) => [part.name, cost(part)]))],
    box("h3", "Inputs, oldest first"),
    box(".scroll", table(inputs)),
    box("h3", button("Download the case", () => downloadCase(site, schedule.decisionId), "button")),
  );
}

function orders({ site, zone, orders }) {
  const rows = orders.toReversed().map((one) => [
    [box("p", one.orderId), box("p.soft", `${amount(one.flow, one.unit)} at ${one.asset} for ${age(60 * one.durationMinutes)}. ${sentence(one.reason)}`)],
    badge(one.status),
    one.start && clock(seconds(one.start), zone),
    one.status === "CONFIRMED" && button("Cancel", () => order(site, { action: "cancel", orderId: one.orderId, revision: one.revision })),
  ]);
  return rows.length > 0 && card("Orders", box(".scroll", table(rows, orders.map((one) => one.orderId).reverse())));
}

function events({ zone, events }) {
  const rows = events.toReversed().map((one) => [one.state === "CLEARED" ? `Cleared: ${words(one.code).toLowerCase()} ${one.subject}` : sentence(one.message), box("span.soft", clock(seconds(one.time), zone))]);
  return rows.length > 0 && card("Recent events", box(".scroll", table(rows)));
}

export function sitePage(site) {
  const parts = Object.fromEntries(
    Object.entries({ heading, answers, alerts, tiles, rules, timeline, setPoints, links, why, orders, events }).map(([name, build]) => [name, region(["answers", "tiles"].includes(name) ? `.${name}` : "", build)]),
  );
  const plots = charts();
  const own = { holder: box(".stack.panels"), kind: null, panels: [] };
  const forms = [overrideForm(site), ...ruleForms(site), orderForm(site)];
  const holders = (...names) => names.map((name) => parts[name].holder);
  const holder = box(
    ".stack",
    holders("heading", "answers", "alerts", "tiles"),
    box(
      ".split",
      box(".stack", holders("rules", "timeline"), own.holder, plots.holder, holders("orders", "events")),
      box(".stack", holders("setPoints"), forms.map((form) => form.holder), holders("links", "why")),
    ),
  );
  const show = async (data) => {
    const { status, schedule } = data;
    const view = await viewOf(status.kind);
    const zone = status.timeZone;
    parts.heading.show({ site, mode: status.mode, health: data.health, summary: status.summary, control: status.control, now: `${status.clock === "DATA" ? "Data clock" : "Site time"} ${clock(seconds(status.time), zone)}` });
    parts.answers.show({ ...status, links: null, health: data.health, headline: data.headline, view });
    parts.alerts.show({ site, alerts: status.alerts });
    parts.tiles.show(indicatorsOf(data, view));
    parts.rules.show({ site, time: status.time, rules: status.rules });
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
