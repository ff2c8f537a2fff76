// A site's operating rules, and the forms that add an outage or a limit on power.
import { attempt, command } from "./api.js";
import { badge, box, card, element, seconds, sentence, table } from "./dom.js";
import { assetForm, field } from "./forms.js";

export function rules({ site, time, rules }) {
  const row = ({ rule, text, from, commandId, operator }) => {
    const cancel = (event) => attempt(event.target, () => command(site, { action: "cancel", cancels: commandId }));
    return [
      [box("p", rule[0].toUpperCase() + rule.slice(1)), box("p.soft", sentence(text), operator && ` (given by ${operator})`)],
      from && (seconds(from) <= seconds(time) ? box("span.badge.held", "in force") : badge("planned")),
      commandId && element("button.acts", { onclick: cancel }, "Cancel"),
    ];
  };
  return rules.length > 0 && card("Outages, requests and rules", box(".scroll", table(rules.map(row), rules.map((one) => `${one.commandId} ${one.rule}`))));
}

/** A form for something that holds from one time until another. Without a start, it holds at once. */
const periodForm = ({ fields = [], ...rest }) =>
  assetForm({
    ...rest,
    isFolded: true,
    fields: [...fields, field("From (empty for now)", "from", { type: "datetime-local", required: false }), field("Until", "until", { type: "datetime-local" })],
    timeField: "until",
    hoursAhead: (status) => (status.clock === "DATA" ? 8 : 2),
  });

export const ruleForms = (site) => [
  periodForm({
    id: "outage",
    title: "Take out of service",
    verb: "Take out",
    assetsOf: (status) => status.outageAssets,
    send: (body) => command(site, { action: "outage", ...body }),
  }),
  periodForm({
    id: "limit-power",
    title: "Stay under a power",
    verb: "Limit",
    chooses: "Meter",
    fields: [field("Greatest power in kW", "value", { type: "number", step: "any", min: 0 })],
    assetsOf: (status) => status.powerMeters,
    send: (body) => command(site, { action: "limit_power", ...body }),
  }),
];
