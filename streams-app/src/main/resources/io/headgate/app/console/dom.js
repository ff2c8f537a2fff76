import { patch } from "./patch.js";
import { PRESSURE, shownUnit } from "./units.js";

// Every element is made here, and every string becomes a text node, so no name can turn into markup.
export function element(name, properties, ...children) {
  const [tag, ...classes] = name.split(".");
  const made = document.createElement(tag || "div");
  made.classList.add(...classes);
  const { style, ...rest } = properties ?? {};
  Object.assign(made, rest);
  Object.assign(made.style, style);
  made.append(...children.flat(Infinity).filter((child) => child !== null && child !== undefined && child !== false));
  return made;
}

/** An element of a drawing. */
export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children.flat(Infinity).filter(Boolean));
  return made;
}

export const box = (name, ...children) => element(name, {}, ...children);
export const badge = (word) => box(`span.badge.${word.toLowerCase()}`, word.toLowerCase());
const HOLDERS = { IN_CONTROL: ["ok", "in control"], UNCONFIRMED: ["warning", "unconfirmed"], HANDED_BACK: ["critical", "handed back"], LINK_DOWN: ["critical", "link down"] };

/** Who has the plant of an automatic site. Of a site that has gone silent, that is not known. */
export const controlBadge = (control, health) => health !== "silent" && control in HOLDERS && box(`span.badge.${HOLDERS[control][0]}`, HOLDERS[control][1]);
export const card = (title, ...children) => box("section.card", box("h2", title), ...children);
export const keyed = (key, made) => Object.assign(made, { key });

/** A row is known from one redraw to the next by its key, or else by the text of its first cell. */
export function table(rows, keys) {
  const made = rows.map((cells) => box("tr", cells.map((cell) => box("td", cell))));
  return box("table", made.map((row, index) => keyed(keys?.[index] ?? row.firstChild.textContent, row)));
}

/** A part of the page that follows its data. It stands still while something in it is pressed. */
export function region(name, build) {
  const holder = box(name);
  let shown;
  const show = (data) => {
    const text = JSON.stringify(data);
    if (text !== shown && !holder.matches(":active")) {
      shown = text;
      patch(holder, [build(data)].flat(Infinity).filter(Boolean));
    }
  };
  return { holder, show };
}

export function number(value) {
  if (value === null || value === undefined) return "–";
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return (Math.abs(value) < 1e-6 ? 0 : value).toLocaleString("en", digits);
}

const NO_BREAK = "\u00a0";
export const unit = (text) => (text === "1" ? "" : text.replace(/m3\b/, "m³").replace("^2", "²").replace(/^currency/, "currency units"));
export const words = (name) => name.replace(/[_-]/g, " ").replace(/^./, (first) => first.toUpperCase());
export const count = (many, noun) => `${number(many)} ${noun}${many === 1 ? "" : "s"}`;
const fixed = (value, places) => value.toLocaleString("en", { minimumFractionDigits: places, maximumFractionDigits: places, signDisplay: "negative" });

/** A value and its unit, in the chosen units. A level keeps its decimals, since it may be far above its datum. */
export function amount(value, own) {
  if (value === null || value === undefined) return "–";
  const { name, factor } = shownUnit(own);
  const places = own === "m" && Math.abs(value) >= 1 ? 2 : own === PRESSURE ? 1 : null;
  return `${places ? fixed(value * factor, places) : number(value * factor)}${name.startsWith("%") ? "" : NO_BREAK}${unit(name)}`.trim();
}

export const money = (value, currency) => `${fixed(value, Math.abs(value) < 1000 ? 2 : 0)}${NO_BREAK}${unit(currency)}`;

const FIGURE = String.raw`-?\d+(?:,\d{3})*(?:\.\d+)?(?:[eE][-+]?\d+)?`;
const QUOTED_OR_AMOUNT = new RegExp(String.raw`"[^"]*"|(?<![\w.,-])(?:(${FIGURE}) to )?(${FIGURE}) (h?m3(?:/[hs])?|m|L/s|ML(?:/d)?)(?![\w/])`, "g");

/** A site's sentence. US figures go beside the site's own, since it may hold other numbers in the same unit. */
export function sentence(text) {
  return text.replace(QUOTED_OR_AMOUNT, (whole, from, to, given) => {
    if (!given) return whole;
    const own = given === "m" && /pressure/i.test(text.replace(/"[^"]*"/g, "")) ? PRESSURE : given;
    const converted = [from, to].filter(Boolean).map((figure) => amount(Number(figure.replaceAll(",", "")), own));
    return whole.replace("m3", "m³") + (shownUnit(own).factor === 1 ? "" : ` (${converted.join(" to ")})`);
  });
}

export const seconds = (time) => Date.parse(time) / 1000;

/** Browsers do not all know a fixed offset as a zone. */
function format(time, timeZone, locale, options) {
  const offset = /([-+])(\d\d):(\d\d)$/.exec(timeZone);
  const shift = offset ? Number(`${offset[1]}1`) * (offset[2] * 3600 + offset[3] * 60) : 0;
  return new Date(1000 * (time + shift)).toLocaleString(locale, { ...options, timeZone: offset ? "UTC" : timeZone });
}

export const clock = (time, zone) => format(time, zone, "en-GB", { weekday: "short", hour: "2-digit", minute: "2-digit" });
export const day = (time, zone) => format(time, zone, "en-GB", { day: "numeric", month: "short" });

/** As a datetime-local field holds it. */
export const localTime = (time, zone) => format(time, zone, "sv", {}).slice(0, 16).replace(" ", "T");

export function age(span) {
  if (span < 90) return `${Math.max(0, Math.round(span))} s`;
  return span < 5400 ? `${Math.round(span / 60)} min` : `${Math.round(span / 3600)} h`;
}
