// The map of a site that has a hydraulic model, with the pressures of its last plan.
import { call, sitePath } from "../../api.js";
import { amount, box, card, clock, element, keyed, number, region, seconds } from "../../dom.js";
import { planned } from "../../pictures.js";
import { PRESSURE } from "../../units.js";
import { drawing } from "./drawing.js";
import { legend } from "./symbols.js";
import { ZOOM_STEP } from "./viewport.js";

const TITLE = "Least planned pressure";
const MOST_MARKED = 5;
const RETRY_MILLISECONDS = 10_000;

/** The indexes of the customers with the least pressure. One that is cut off has none, and comes first. */
function lowestCustomers(nodes, pressures) {
  const rank = (index) => pressures[index] ?? -Number.MAX_VALUE;
  const customers = nodes.flatMap((node, index) => (node.sort === "customer" ? [index] : []));
  return customers.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_MARKED);
}

function caption({ schedule, status }, series, pressures) {
  if (!pressures) return series ? "The last plan was made on another model, so its pressures are not shown." : "No plan has been made lately.";
  const hours = number((schedule.stepMinutes * series.mean.length) / 60);
  const plan = `In decision ${schedule.decisionId}, over ${hours} h from ${clock(seconds(schedule.start), status.timeZone)}, at the forecast demand.`;
  return status.fallbackReason ? `${plan} The site has fallen back since.` : plan;
}

function tools(nodes, picture) {
  const button = (label, ariaLabel, onclick) => element("button", { ariaLabel, onclick }, label);
  const find = ({ target }) => picture.point(nodes.findIndex((node) => node.id === target.value));
  return [
    element("input.end", { type: "search", placeholder: "Find a node by id", ariaLabel: "Find a node by id", oninput: find }),
    button("+", "Zoom in", () => picture.view.zoomBy(ZOOM_STEP)),
    button("−", "Zoom out", () => picture.view.zoomBy(1 / ZOOM_STEP)),
    button("Fit", "Fit the whole network", picture.view.reset),
  ];
}

function mapCard(map) {
  const unplaced = map.nodes.filter((node) => !node.at).length;
  const picture = unplaced < map.nodes.length ? drawing(map) : null;
  const about = region("p.soft", (text) => box("span", text));
  const customers = region(".row.customers", (lowest) => [
    lowest.length > 0 && box("span.soft", "Lowest customers:"),
    ...lowest.map(([index, pressure]) => {
      const words = `${map.nodes[index].id}: ${pressure === null ? "cut off" : amount(pressure, PRESSURE)}`;
      const point = () => picture.point(index);
      return keyed(index, picture ? element("button", { onfocus: point, onclick: point }, words) : box("span.badge", words));
    }),
  ]);
  const holder = box(
    "section.card.map",
    box(".row", box("h2", TITLE), picture && tools(map.nodes, picture)),
    about.holder,
    picture ? [picture.holder, legend()] : box("p", `${map.name} has no coordinates, so there is no map. Give its nodes a [COORDINATES] section.`),
    picture && unplaced > 0 && box("p.soft", `Not drawn, for lack of coordinates: ${unplaced} of ${map.nodes.length} nodes, and their links.`),
    customers.holder,
  );
  let shown;
  const show = (data) => {
    const [series] = planned(data, "least_pressure");
    const pressures = series?.nodes.model === map.model ? series.nodes.values : null;
    const lowest = pressures ? lowestCustomers(map.nodes, pressures) : [];
    const state = { pressures, lowest, quantities: data.status.quantities, actuators: data.status.actuators };
    about.show(caption(data, series, pressures));
    customers.show(lowest.map((index) => [index, pressures[index]]));
    const text = JSON.stringify(state);
    if (text !== shown) picture?.show(state);
    shown = text;
  };
  return { holder, show };
}

/** Fetches the map once, and again only when a plan names a model that is new to it. */
export function mapPanel(site) {
  const holder = box("");
  let [askedFor, map, shown, latest] = [];
  const load = async () => {
    try {
      ({ map } = await (await call(`${sitePath(site)}/map`)).json());
      shown = map && mapCard(map);
      holder.replaceChildren(...(shown ? [shown.holder] : []));
      shown?.show(latest);
    } catch (error) {
      holder.replaceChildren(card(TITLE, box("p", `The map could not be fetched, and will be asked for again. ${error.message}`)));
      map = shown = null;
      setTimeout(() => (askedFor = undefined), RETRY_MILLISECONDS);
    }
  };
  const show = (data) => {
    latest = data;
    const model = planned(data, "least_pressure")[0]?.nodes.model ?? null;
    if (model !== askedFor && model !== map?.model) load();
    askedFor = model;
    shown?.show(data);
  };
  return { holder, show };
}
