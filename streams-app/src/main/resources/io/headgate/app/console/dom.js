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
export const table = (rows) => box("table", rows.map((cells) => box("tr", cells.map((cell) => box("td", cell)))));

/** A part of the page that is rebuilt only when its data changes, so that a click or a scroll in it is not lost. */
export function region(name, build) {
  const holder = box(name);
  let shown;
  const show = (data) => {
    const text = JSON.stringify(data);
    if (text !== shown && !holder.matches(":active")) {
      const scrolled = holder.querySelector(".scroll")?.scrollTop;
      shown = text;
      holder.replaceChildren(...[build(data)].flat().filter(Boolean));
      holder.querySelector(".scroll")?.scrollTo(0, scrolled ?? 0);
    }
  };
  return { holder, show };
}

export function number(value) {
  if (value === null || value === undefined) return "–";
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return (Math.abs(value) < 1e-6 ? 0 : value).toLocaleString("en", digits);
}

export const unit = (text) => (text === "1" ? "" : text.replace("m3", "m³").replace("^2", "²"));
export const amount = (value, text) => `${number(value)} ${unit(text)}`.trim();
export const seconds = (time) => Date.parse(time) / 1000;

/** Browsers do not all know a fixed offset as a zone. */
function format(time, timeZone, locale, options) {
  const fixed = /([-+])(\d\d):(\d\d)$/.exec(timeZone);
  const shift = fixed ? Number(`${fixed[1]}1`) * (fixed[2] * 3600 + fixed[3] * 60) : 0;
  return new Date(1000 * (time + shift)).toLocaleString(locale, { ...options, timeZone: fixed ? "UTC" : timeZone });
}

export const clock = (time, zone) => format(time, zone, "en-GB", { weekday: "short", hour: "2-digit", minute: "2-digit" });
export const day = (time, zone) => format(time, zone, "en-GB", { day: "numeric", month: "short" });

/** As a datetime-local field holds it. */
export const localTime = (time, zone) => format(time, zone, "sv", {}).slice(0, 16).replace(" ", "T");

export function age(span) {
  if (span < 90) return `${Math.max(0, Math.round(span))} s`;
  return span < 5400 ? `${Math.round(span / 60)} min` : `${Math.round(span / 3600)} h`;
}
