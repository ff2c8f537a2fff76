import { attempt, command, order } from "./api.js";
import { box, card, element, localTime, number, region, seconds, table, unit } from "./dom.js";

const field = (label, name, properties) => box("label", box("span", label), element("input", { name, required: true, ...properties }));
const amountField = (label, name, value = "") => field(label, name, { type: "number", step: "any", value });

/** A form for one of the site's assets. Its time field follows the site's clock until someone touches it. */
function assetForm({ title, verb, chooses = "Asset", fields, timeField, hoursAhead, assetsOf, send }) {
  const assets = element("select", { name: "asset" });
  const submit = box("button", verb);
  const form = box("form", box("label", chooses, assets), fields, submit);
  const holder = element("", { hidden: true }, card(title, form));
  let touched = false;
  form.elements[timeField].addEventListener("focus", () => (touched = true));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    touched = false;
    attempt(submit, () => send(Object.fromEntries([...new FormData(form)].filter(([, value]) => value !== ""))));
  });
  const show = (status, view) => {
    const names = assetsOf(status);
    holder.hidden = names.length === 0;
    if (JSON.stringify(names) !== JSON.stringify([...assets.options].map((option) => option.value))) {
      assets.replaceChildren(...names.map((name) => element("option", { value: name }, name || "Whole site")));
    }
    if (!touched) {
      form.elements[timeField].value = localTime(3600 * Math.ceil(seconds(status.time) / 3600 + hoursAhead(status, view)), status.timeZone);
    }
  };
  return { holder, form, show };
}

export function overrideForm(site) {
  const value = amountField("Value", "value");
  const { holder, form, show } = assetForm({
    title: "Override a set-point",
    verb: "Override",
    fields: [value, field("Until", "until", { type: "datetime-local" })],
    timeField: "until",
    hoursAhead: (status) => (status.clock === "DATA" ? 8 : 1),
    assetsOf: (status) => status.actuators.map((actuator) => actuator.asset),
    send: (body) => command(site, { action: "override", ...body }),
  });
  let actuators = [];
  const label = () => {
    const chosen = actuators.find((actuator) => actuator.asset === form.elements.asset.value);
    value.firstChild.textContent = chosen ? `${chosen.max < 1e6 ? `${number(chosen.min)} to ${number(chosen.max)}` : "In"} ${unit(chosen.unit)}` : "Value";
  };
  form.id = "override";
  form.elements.asset.addEventListener("change", label);
  return {
    holder,
    show: (status, view) => {
      actuators = status.actuators;
      show(status, view);
      label();
    },
  };
}

/** A form for something that holds from one time until another. Without a start, it holds at once. */
function periodForm(id, { fields = [], ...rest }) {
  const start = field("From (empty for now)", "from", { type: "datetime-local", required: false });
  const made = assetForm({
    ...rest,
    fields: [...fields, start, field("Until", "until", { type: "datetime-local" })],
    timeField: "until",
    hoursAhead: (status) => (status.clock === "DATA" ? 8 : 2),
  });
  made.form.id = id;
  return made;
}

function ruleRow(site, { rule, text, commandId, operator }) {
  const cancel = (event) => attempt(event.currentTarget, () => command(site, { action: "cancel", cancels: commandId }));
  const name = rule[0].toUpperCase() + rule.slice(1);
  return [name, text, operator, commandId ? element("button.acts", { onclick: cancel }, "Cancel") : ""];
}

/** The site's operating rules, and the forms that add an outage or a limit on power. */
export function rulesCard(site) {
  const list = region("", (rules) => rules.length > 0 && card("Rules", box(".scroll", table(rules.map((rule) => ruleRow(site, rule))))));
  const outage = periodForm("outage", {
    title: "Take out of service",
    verb: "Take out",
    assetsOf: (status) => status.outageAssets ?? [],
    send: (body) => command(site, { action: "outage", ...body }),
  });
  const limit = periodForm("limit-power", {
    title: "Stay under a power",
    verb: "Limit",
    chooses: "Meter",
    fields: [field("Greatest power, kW", "value", { type: "number", step: "any", min: 0 })],
    assetsOf: (status) => status.powerMeters ?? [],
    send: (body) => command(site, { action: "limit_power", ...body }),
  });
  list.holder.id = "rules";
  return {
    holder: box("", list.holder, outage.holder, limit.holder),
    show: (status, view) => {
      list.show(status.rules ?? []);
      outage.show(status, view);
      limit.show(status, view);
    },
  };
}

export function orderForm(site) {
  const units = element("select", { name: "unit" }, ["L/s", "m3/h", "ML/d"].map((name) => box("option", name)));
  const made = assetForm({
    title: "Place an order",
    verb: "Place",
    fields: [
      field("Name (optional)", "orderId", { required: false, maxLength: 128 }),
      amountField("Flow", "flow"),
      box("label", "Unit", units),
      field("Start", "start", { type: "datetime-local" }),
      amountField("Minutes", "durationMinutes", 120),
    ],
    timeField: "start",
    hoursAhead: (status, view) => view.orderHoursAhead,
    assetsOf: (status) => status.orderAssets,
    send: (body) => order(site, body),
  });
  made.form.id = "order";
  return made;
}
