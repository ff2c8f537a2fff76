// usage: node epanet-day.mjs FILE...
// Runs a day of each model in the real EPANET engine, in the file's own units, and prints a line of JSON for each: `heads` in
// metres by node and whole hour, the pumps' `kwh`, and the codes of its `warnings`; or the `error` with which EPANET refused it.
// It also gives the `cost` at the file's prices, and over all steps the `leastPressures` by node and the `starts` round the clock by pump.
// EPANET 2.3 can miss that a tank is empty or full, and then makes or loses water. `soundSeconds` is the time before it first does.
import { readFileSync } from "node:fs";
import { CountType, FlowUnits, LinkProperty, LinkType, NodeProperty, NodeType, Project, TimeParameter, Workspace } from "epanet-js";

const [HOUR, FOOT, GLOBAL_PRICE, GLOBAL_PATTERN, EXTRA_TRIALS] = [3600, 0.3048, 9, 10, 14];
/** Each unit of flow, in the order of FlowUnits. */
const LITRES_A_SECOND = [28.317, 0.06309, 43.813, 52.617, 14.276, 1, 1 / 60, 11.574, 1 / 3.6, 1 / 86.4, 1000];
const workspace = new Workspace();
await workspace.loadModule();

/** Whether water still leaves a tank that is empty, or enters one that is full. */
function passesLimit(model, tank, metres) {
  const value = (property) => model.getNodeValue(tank, property);
  const litres = value(NodeProperty.Demand) * LITRES_A_SECOND[model.getFlowUnits()];
  const limit = litres < 0 ? NodeProperty.MinVolume : NodeProperty.MaxVolume;
  const seconds = (1000 * metres ** 3 * (value(limit) - value(NodeProperty.TankVolume))) / litres;
  return Math.abs(litres) > 0.001 && seconds < 0.5 && (litres < 0 || !value(NodeProperty.CanOverFlow));
}

/** A pump's price of a kWh at a time. Its own price and pattern come before the global ones. */
function price(model, pump, time) {
  const base = model.getLinkValue(pump, LinkProperty.PumpECost) || model.getOption(GLOBAL_PRICE);
  const pattern = model.getLinkValue(pump, LinkProperty.PumpEPat) || model.getOption(GLOBAL_PATTERN);
  const period = Math.floor((time + model.getTimeParameter(TimeParameter.PatternStart)) / model.getTimeParameter(TimeParameter.PatternStep));
  return pattern ? base * model.getPatternValue(pattern, (period % model.getPatternLength(pattern)) + 1) : base;
}

function day(model) {
  const indices = (type) => Array.from({ length: model.getCount(type) }, (_, i) => i + 1);
  const nodes = indices(CountType.NodeCount).map((index) => ({ index, id: model.getNodeId(index), heads: [], least: Infinity }));
  const pumps = indices(CountType.LinkCount).filter((link) => model.getLinkType(link) === LinkType.Pump);
  const metres = model.getFlowUnits() < FlowUnits.LPS ? FOOT : 1;
  const tanks = indices(CountType.NodeCount).filter((node) => model.getNodeType(node) === NodeType.Tank);
  const warnings = new Set();
  console.warn = (warning) => warnings.add(Number(/\d+/.exec(warning)));
  model.setStatusReport(0);
  model.setOption(EXTRA_TRIALS, 10);
  model.setTimeParameter(TimeParameter.Duration, 24 * HOUR);
  if (HOUR % model.getTimeParameter(TimeParameter.ReportStep)) model.setTimeParameter(TimeParameter.ReportStep, HOUR);
  model.openH();
  model.initH(0);
  let [seconds, kwh, cost, soundSeconds] = [0, 0, 0, 25 * HOUR];
  const running = pumps.map(() => []);
  do {
    const time = model.runH();
    if (tanks.some((tank) => passesLimit(model, tank, metres))) soundSeconds = Math.min(soundSeconds, time);
    if (time % HOUR === 0) nodes.forEach((node) => node.heads.push(metres * model.getNodeValue(node.index, NodeProperty.Head)));
    const kilowatts = pumps.reduce((sum, pump) => sum + model.getLinkValue(pump, LinkProperty.Energy), 0);
    const hourly = pumps.reduce((sum, pump) => sum + model.getLinkValue(pump, LinkProperty.Energy) * price(model, pump, time), 0);
    if (time < 24 * HOUR) {
      const pressure = ({ index }) => metres * (model.getNodeValue(index, NodeProperty.Head) - model.getNodeValue(index, NodeProperty.Elevation));
      nodes.forEach((node) => (node.least = Math.min(node.least, pressure(node))));
      pumps.forEach((pump, i) => running[i].push(model.getLinkValue(pump, LinkProperty.Setting) > 0));
    }
    seconds = model.nextH();
    cost += (hourly * seconds) / HOUR;
    kwh += (kilowatts * seconds) / HOUR;
  } while (seconds > 0);
  const byNode = (key) => Object.fromEntries(nodes.map((node) => [node.id, node[key]]));
  const starts = running.map((steps) => steps.filter((on, step) => on && !steps.at(step - 1)).length);
  return { heads: byNode("heads"), leastPressures: byNode("least"), kwh, cost, starts, soundSeconds, warnings: [...warnings] };
}

for (const file of process.argv.slice(2)) {
  const model = new Project(workspace);
  workspace.writeFile("model.inp", readFileSync(file));
  console.warn = () => {};
  try {
    model.open("model.inp", "model.rpt", "");
    console.log(JSON.stringify(day(model)));
    model.close();
  } catch (error) {
    console.log(JSON.stringify({ error: error.message }));
  }
}
