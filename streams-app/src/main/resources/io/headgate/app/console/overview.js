// The first page: the answers for all sites together, and then for each.
import { badge, box, count, element, keyed, money, region, sentence } from "./dom.js";
import { answerCard, answersOf, control, nearest, nextChange, nounOf, ofPeriod, savingTitle, secondsToChange, whyNoSaving } from "./headline.js";
import { viewOf } from "./pictures.js";

const URGENCY = ["silent", "fallback", "critical", "warning", "waiting", "ok"];
const MOST_NAMED = 3;

const address = ({ site }) => `#${encodeURIComponent(site)}`;
const link = (site) => element("a", { href: address(site) }, site.site);
const named = (sites) => [sites.slice(0, MOST_NAMED).map((site, index) => [index > 0 && ", ", link(site)]), sites.length > MOST_NAMED && ` and ${sites.length - MOST_NAMED} more`];

/** A sum for each currency. Sites that name none may each mean another, so each of them stands alone. */
function totals(sites, name, period) {
  const known = sites.map((site) => ({ site: site.site, ...ofPeriod(site, name, period) })).filter(({ unit }) => unit);
  const groups = Map.groupBy(known, ({ site, unit }) => (unit === "currency" ? `currency at ${site}` : unit));
  return [...groups.keys()].sort().map((unit) => money(groups.get(unit).reduce((sum, { value }) => sum + value, 0), unit));
}

function saving(sites, period) {
  const compared = sites.filter((site) => site.view.hasBaseline);
  const [made, missed] = ["saving", "advice_saving"].map((name) => totals(compared, name, period));
  const unknown = compared.filter((site) => !ofPeriod(site, "saving", period) && !ofPeriod(site, "advice_saving", period));
  const reasons = [...Map.groupBy(unknown, (site) => whyNoSaving(site, period))];
  const isAdvice = made.length === 0 && missed.length > 0;
  const lines = isAdvice ? missed : made;
  const notes = [
    lines.length > 0 && (isAdvice ? "Simulated, against what was done." : "Against a simulated baseline."),
    !isAdvice && missed.length > 0 && `Following the advice would have saved ${missed.join(" and ")} more (simulated).`,
    ...reasons.slice(0, MOST_NAMED).map(([why, those]) => [lines.length > 0 ? "Not counting " : "At ", named(those), `: ${why}`]),
    reasons.length > MOST_NAMED && ["Not known at ", named(reasons.slice(MOST_NAMED).flatMap(([, those]) => those)), " either."],
    compared.length === 0 && "None of these sites has a baseline.",
  ];
  return { title: savingTitle(period, isAdvice), text: lines.length > 0 ? lines : "Not known", notes };
}

function whoHasControl(sites) {
  const groups = Map.groupBy(sites, (site) => control(site).text);
  const held = sites.filter((site) => site.control === "IN_CONTROL" && site.health !== "silent").length;
  const tones = sites.map((site) => control(site).tone);
  return {
    title: control(sites[0]).title,
    text: groups.size === 1 ? `${[...groups.keys()][0]}${sites.length > 1 ? `, at all ${sites.length} sites` : ""}` : `Headgate, at ${held} of ${count(sites.length, "site")}`,
    notes: [...groups].filter(([text]) => text !== "Headgate").map(([text, those]) => [`${text}: `, named(those)]),
    tone: ["grave", "doubtful"].find((tone) => tones.includes(tone)),
  };
}

/** The answer of the site that ranks least, among the preferred ones if there are any. */
function first(sites, answer, isPreferred, rank) {
  const rankOf = (site) => (site.health === "silent" ? null : rank(site)) ?? Number.MAX_VALUE;
  const [site] = (sites.some(isPreferred) ? sites.filter(isPreferred) : sites).toSorted((a, b) => rankOf(a) - rankOf(b));
  const own = answer(site);
  return { ...own, notes: [...own.notes, ["Site: ", link(site)]] };
}

const together = (sites) => [
  saving(sites, "today"),
  saving(sites, "month"),
  whoHasControl(sites),
  first(sites, nearest, (site) => nounOf(site) === "Tank", (site) => site.headline.nearestLimit?.room),
  first(sites, nextChange, (site) => site.view.hasPumps, (site) => site.headline.nextChange && secondsToChange(site)),
];

function siteCard(site) {
  return element(
    "a.card",
    { href: address(site) },
    box(".row", box("h2", site.site), box("span.soft", site.kind), box("span.end"), badge(site.mode), badge(site.health)),
    box("dl.facts", answersOf(site).map(({ title, text, notes, aside }) => [box("dt", title), element("dd", { title: notes.filter(Boolean).join(" ") }, text, aside && box("p.soft", aside))])),
    site.alerts.slice(0, 3).map((alert) => box("p", badge(alert.severity), " ", sentence(alert.message))),
    site.alerts.length > 3 && box("p.soft", `and ${count(site.alerts.length - 3, "more alert")}`),
  );
}

function page(sites) {
  if (sites.length === 0) return [box("h1", "Sites"), box("p.card", "There are no sites yet. Add one with: headgate site put FILE")];
  const urgent = sites.toSorted((a, b) => URGENCY.indexOf(a.health) - URGENCY.indexOf(b.health) || b.view.hasBaseline - a.view.hasBaseline);
  return [
    box(".answers", together(sites).map(answerCard)),
    box(".row", box("h1", "Sites"), box("span.soft", `${sites.filter((site) => site.health === "ok").length} of ${sites.length} are well`)),
    box(".grid", urgent.map((site) => keyed(site.site, siteCard(site)))),
  ];
}

export function overview() {
  const { holder, show } = region(".stack", page);
  return { holder, show: async ({ sites }) => show(await Promise.all(sites.map(async (site) => ({ ...site, view: await viewOf(site.kind) })))) };
}
