// What a manager and an operator ask first about a site. An answer is {title, text, notes}, and may have
// a tone, and an aside that goes with its text where there is no room for notes. Its text may be a list of lines.
// A site here is its status or its entry in the list of sites, with its health, its headline and its kind's view.
import { age, amount, box, clock, keyed, localTime, money, number, seconds, sentence } from "./dom.js";

/** Within this share of its range, a quantity is at its limit. */
const AT_LIMIT = 0.001;
const OLD_SECONDS = 3600;
const SILENT = "Nothing runs this site.";
/** How much of a local time names each period. */
const PERIODS = { today: { title: "today", digits: 10 }, month: { title: "this month", digits: 7 } };

/** A KPI of the site's present day or month, or undefined. A report is timed at its step's end, so one at midnight is yesterday's. */
export function ofPeriod({ headline: { kpis }, time, timeZone, health }, name, period) {
  const periodOf = (moment) => localTime(moment, timeZone).slice(0, PERIODS[period].digits);
  const isCurrent = kpis && health !== "silent" && periodOf(seconds(kpis.time) - 1) === periodOf(seconds(time));
  return isCurrent ? kpis.values.find((one) => one.name === `${name}_${period}` && one.value !== null) : undefined;
}

export function whyNoSaving(site, period) {
  if (!site.view.hasBaseline) return `A ${site.kind} site has no baseline.`;
  if (site.health === "silent") return SILENT;
  return sentence(site.alerts.find((alert) => alert.code === "no-saving")?.message ?? `No step has been compared yet ${PERIODS[period].title}.`);
}

export const savingTitle = (period, isAdvice) => `${isAdvice ? "Advice would have saved" : "Saving"} ${PERIODS[period].title}`;

/** A site that changed its mode within the period has both a saving and one that was missed. Its mode says which leads. */
function saving(site, period) {
  const [made, missed] = ["saving", "advice_saving"].map((name) => ofPeriod(site, name, period));
  const isAdvice = Boolean(missed) && (!made || site.mode === "ADVISORY");
  const [first, other] = isAdvice ? [missed, made] : [made, missed];
  const title = savingTitle(period, isAdvice);
  if (!first) return { title, text: "Not known", notes: [whyNoSaving(site, period)] };
  const share = ofPeriod(site, isAdvice ? "advice_saving_percent" : "saving_percent", period);
  const against = `${isAdvice ? "Simulated, against what was done" : "Against a simulated baseline"}, to ${clock(seconds(site.headline.kpis.time), site.timeZone)}.`;
  const besides = other && `${isAdvice ? "In control, Headgate saved" : "While it only advised, it would have saved"} ${money(other.value, other.unit)}.`;
  return { title, text: money(first.value, first.unit) + (share ? ` (${number(share.value)}%)` : ""), notes: [against, besides], aside: isAdvice ? "simulated" : "simulated baseline", tone: first.value < 0 && "doubtful" };
}

const HOLDERS = {
  IN_CONTROL: ["Headgate"],
  ADVISING: ["The PLC"],
  HANDED_BACK: ["The PLC, handed back", "grave"],
  LINK_DOWN: ["Not known, link down", "grave"],
  UNCONFIRMED: ["Not confirmed", "doubtful"],
};

export function control({ control, controlReason, health, actuators = [] }) {
  const title = "Who has control";
  if (health === "silent") return { title, text: "Not known", notes: [`${SILENT} The PLC should have the plant.`], tone: "grave" };
  const [text, tone] = HOLDERS[control] ?? ["Not known"];
  const held = actuators.filter((one) => one.heldUntil).slice(0, 3).map((one) => `Overridden by ${one.heldBy || "an operator"}: ${one.asset}.`);
  const fellBack = health === "fallback" && control === "IN_CONTROL";
  return { title, text: fellBack ? `${text}, in a fallback` : text, notes: [sentence(controlReason), ...held], tone: fellBack ? "grave" : tone };
}

export const nounOf = ({ view, headline }) => view.nouns[headline.nearestLimit?.quantity.quantity ?? Object.keys(view.nouns)[0]] ?? "Reading";

export function nearest(site) {
  const title = `${nounOf(site)} nearest its limit`;
  if (site.health === "silent" || !site.headline.nearestLimit) {
    return { title, text: "Not known", notes: [site.health === "silent" ? SILENT : "Nothing that has a limit has been read."] };
  }
  const { quantity: one, upper, room } = site.headline.nearestLimit;
  const limit = upper ? one.max : one.min;
  const distance = Math.abs(room) < AT_LIMIT ? "At" : `${amount(Math.abs(limit - one.value), one.unit)} ${upper === room < 0 ? "above" : "below"}`;
  const isShort = one.reserve !== null && one.value < one.reserve;
  const since = seconds(site.time) - seconds(one.time);
  return {
    title,
    text: `${one.asset}: ${amount(one.value, one.unit)}`,
    notes: [
      `${distance} its ${upper ? "upper" : "lower"} limit of ${amount(limit, one.unit)}.`,
      isShort && `Below its reserve of ${amount(one.reserve, one.unit)}.`,
      since > OLD_SECONDS && `Read ${age(since)} ago.`,
    ],
    aside: `limit ${amount(limit, one.unit)}`,
    tone: room <= -AT_LIMIT ? "grave" : (isShort || since > OLD_SECONDS) && "doubtful",
  };
}

/** An actuator's next change. A solver can leave a flow a hair above nothing. */
export function changeOf({ value, nextValue, unit }) {
  const isOff = (one, other) => unit.startsWith("m3/") && Math.abs(one) <= 1e-3 * Math.abs(other);
  return isOff(nextValue, value) ? "off" : `${isOff(value, nextValue) ? "on, " : "to "}${amount(nextValue, unit)}`;
}

export const secondsToChange = ({ headline, time }) => seconds(headline.nextChange.nextAt) - seconds(time);

export function nextChange(site) {
  const title = site.view.hasPumps ? "Next pump or valve change" : "Next set-point change";
  const why = { silent: SILENT, fallback: "The site has fallen back.", waiting: "No plan has been made yet." }[site.health];
  const next = site.headline.nextChange;
  if (why || !next) return { title, text: why ? "Not known" : "None planned", notes: [why] };
  const when = `At ${clock(seconds(next.nextAt), site.timeZone)}, in ${age(secondsToChange(site))}.`;
  return { title, text: `${next.asset} ${changeOf(next)}`, aside: `in ${age(secondsToChange(site))}`, notes: [when, site.mode === "ADVISORY" && "This is only advice."] };
}

export const answersOf = (site) => [...(site.view.hasBaseline ? [saving(site, "today"), saving(site, "month")] : []), control(site), nearest(site), nextChange(site)];

export const answerCard = ({ title, text, notes, tone }) =>
  keyed(title, box(`section.card${tone ? `.${tone}` : ""}`, box("h2", title), [text].flat().map((line) => box("b", line)), notes.filter(Boolean).map((note) => box("p.soft", note))));

export const answers = (site) => answersOf(site).map(answerCard);
