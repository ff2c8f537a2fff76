import { attempt, command, order } from "./api.js";
import { box, card, element, keyed, localTime, number, seconds, unit } from "./dom.js";
import { patch } from "./patch.js";
import { rangeOf } from "./pictures.js";
import { chosenUnits, shownUnit } from "./units.js";

const ORDER_UNITS = { metric: ["L/s", "m3/h", "ML/d"], us: ["gpm", "cfs", "MGD"] };

export const field = (label, name, properties) => box("label", box("span", label), element("input", { name, required: true, ...properties }));
const amountField = (label, name, value = "") => field(label, name, { type: "number", step: "any", value });

/** A form for one of the site's assets. Its time field follows the site's clock until someone touches it. */
export function assetForm({ id, title, verb, isFolded, chooses = "Asset", fields, timeField, hoursAhead, assetsOf, send }) {
  const assets = element("select", { name: "asset" });
  const submit = box("button", verb);
  const form = element("form", { id }, box("label", chooses, assets), fields, submit);
  const holder = element(".acts", { hidden: true }, isFolded ? box("details.card", box("summary", title), form) : card(title, form));
  let touched = false;
  form.elements[timeField].addEventListener("focus", () => (touched = true));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(submit, async () => {
      const answer = await send(Object.fromEntries([...new FormData(form)].filter(([, value]) => value !== "")));
      touched = document.activeElement === form.elements[timeField];
      return answer;
    });
  });
  const show = (status, view) => {
    const names = assetsOf(status);
    holder.hidden = names.length === 0;
    patch(assets, names.map((name) => keyed(name, element("option", { value: name }, name || "Whole site"))));
    if (!touched) {
      form.elements[timeField].value = localTime(3600 * Math.ceil(seconds(status.time) / 3600 + hoursAhead(status, view)), status.timeZone);
    }
  };
  return { holder, form, show };
}

/** A figure as it was typed, in the actuator's own unit. A limit is shown rounded, so its rounded figure stands for it. */
function ownValue(typed, actuator) {
  const { factor } = shownUnit(actuator.unit);
  const nearest = Math.max(actuator.min, Math.min(actuator.max, typed / factor));
  const isShownLimit = nearest !== typed / factor && typed === Number(number(nearest * factor).replaceAll(",", ""));
  return isShownLimit ? nearest : typed / factor;
}

function rangeInWords(actuator) {
  const { name, factor } = shownUnit(actuator.unit);
  const [min, max] = rangeOf(actuator).map((limit) => limit !== null && number(limit * factor));
  return min && max ? `${min} to ${max} ${unit(name)}` : name ? `Value in ${unit(name)}` : "Value";
}

export function overrideForm(site) {
  let actuators = [];
  const chosen = () => actuators.find((actuator) => actuator.asset === form.elements.asset.value);
  const value = amountField("Value", "value");
  const { holder, form, show } = assetForm({
    id: "override",
    title: "Override a set-point",
    verb: "Override",
    fields: [value, field("Until", "until", { type: "datetime-local" })],
    timeField: "until",
    hoursAhead: (status) => (status.clock === "DATA" ? 8 : 1),
    assetsOf: (status) => status.actuators.map((actuator) => actuator.asset),
    send: (body) => command(site, { action: "override", ...body, value: ownValue(Number(body.value), chosen()) }),
  });
  const label = () => patch(value.firstChild, [new Text(chosen() ? rangeInWords(chosen()) : "Value")]);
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

export function orderForm(site) {
  const units = element("select", { name: "unit" }, ORDER_UNITS[chosenUnits()].map((name) => element("option", { value: name }, unit(name))));
  return assetForm({
    id: "order",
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
}
