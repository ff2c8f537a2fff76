// usage: node epanet.mjs FILE [LINK...]
// The real EPANET engine as a plant, in L/s and metres. It prints what it read, and then, for each line of moves on
// standard input, runs an hour and prints what it measured. The named links lose their own controls.
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { CountType, FlowUnits, InitHydOption, LinkProperty, LinkType, NodeProperty, NodeType, Project, TimeParameter, Workspace } from "epanet-js";

const [file, ...driven] = process.argv.slice(2);
const workspace = new Workspace();
await workspace.loadModule();
workspace.writeFile("model.inp", readFileSync(file));
const model = new Project(workspace);
model.open("model.inp", "model.rpt", "model.out");
model.setFlowUnits(FlowUnits.LPS);
const indices = (type) => Array.from({ length: model.getCount(type) }, (_, i) => i + 1);
const nodesOf = (type) => indices(CountType.NodeCount).filter((node) => model.getNodeType(node) === type);
const byId = (nodes, value) => Object.fromEntries(nodes.map((node) => [model.getNodeId(node), value(node)]));
const ofNode = (property) => (node) => model.getNodeValue(node, property);
const [tanks, junctions] = [nodesOf(NodeType.Tank), nodesOf(NodeType.Junction)];
const links = indices(CountType.LinkCount).filter((link) => model.getLinkType(link) === LinkType.Pump || driven.includes(model.getLinkId(link)));

/** Over a week, in m3/h. */
function meanDemand() {
  const [step, start] = [TimeParameter.PatternStep, TimeParameter.PatternStart].map((one) => model.getTimeParameter(one));
  const means = indices(CountType.PatCount).map((pattern) => {
    const at = (minute) => model.getPatternValue(pattern, (Math.floor((60 * minute + start) / step) % model.getPatternLength(pattern)) + 1);
    return Array.from({ length: 2016 }, (_, i) => at(5 * i)).reduce((sum, factor) => sum + factor) / 2016;
  });
  const [MULTIPLIER, USUAL_PATTERN] = [4, 23];
  let sum = 0;
  for (const node of junctions) {
    for (let i = 1; i <= model.getNumberOfDemands(node); i++) {
      sum += model.getBaseDemand(node, i) * (means[(model.getDemandPattern(node, i) || model.getOption(USUAL_PATTERN)) - 1] ?? 1);
    }
  }
  return 3.6 * sum * model.getOption(MULTIPLIER);
}

// A bypass that the model closes whenever a pump runs is an interlock, which stays in the plant.
const controls = indices(CountType.ControlCount).map((index) => ({ index, ...model.getControl(index) }));
const interlocks = controls.flatMap((bypass) =>
  controls
    .filter((pump) => model.getLinkType(bypass.linkIndex) === LinkType.Pipe && model.getLinkType(pump.linkIndex) === LinkType.Pump)
    .filter((pump) => pump.nodeIndex > 0 && pump.nodeIndex === bypass.nodeIndex && pump.level === bypass.level)
    .map((pump) => [model.getLinkId(bypass.linkIndex), model.getLinkId(pump.linkIndex)]),
);
controls.toReversed().forEach((control) => driven.includes(model.getLinkId(control.linkIndex)) && model.deleteControl(control.index));
driven.map((id) => model.getLinkIndex(id)).forEach((link) => model.getLinkType(link) === LinkType.Pump && model.setLinkValue(link, LinkProperty.LinkPattern, 0));

const levels = () => byId(tanks, (tank) => model.getNodeValue(tank, NodeProperty.Head) - model.getNodeValue(tank, NodeProperty.Elevation));
const total = (property) => tanks.map(ofNode(property)).reduce((sum, volume) => sum + volume, 0);
model.setTimeParameter(TimeParameter.Duration, 30 * 86_400);
[TimeParameter.HydStep, TimeParameter.ReportStep].forEach((one) => model.setTimeParameter(one, 60));
model.openH();
model.initH(InitHydOption.NoSave);
const opening = { startSeconds: model.getTimeParameter(TimeParameter.StartTime), demand: meanDemand(), minVolume: total(NodeProperty.MinVolume) };
console.log(JSON.stringify({ ...opening, maxVolume: total(NodeProperty.MaxVolume), stored: total(NodeProperty.TankVolume), levels: levels() }));

const served = junctions.filter((node) => model.getNodeValue(node, NodeProperty.BaseDemand) > 0);
const leastPressures = byId(served, () => Infinity);
const leastDepths = byId(tanks, () => Infinity);
const on = {};
let now = 0;
console.warn = () => {};
for await (const line of createInterface({ input: process.stdin })) {
  const moves = JSON.parse(line);
  const flows = Object.fromEntries(links.map((link) => [model.getLinkId(link), 0]));
  const kwh = { ...flows };
  for (const start = now; now < start + 3600; ) {
    moves.filter((move) => start + move.seconds <= now).forEach((move) => (on[move.link] = move.on));
    for (const id of driven) {
      const barred = interlocks.some(([bypass, pump]) => bypass === id && on[pump]);
      model.setLinkValue(model.getLinkIndex(id), LinkProperty.Status, on[id] && !barred ? 1 : 0);
    }
    model.runH();
    const rates = links.map((link) => [model.getLinkId(link), model.getLinkValue(link, LinkProperty.Flow), model.getLinkType(link) === LinkType.Pump ? model.getLinkValue(link, LinkProperty.Energy) : 0]);
    Object.entries(byId(served, (node) => ofNode(NodeProperty.Head)(node) - ofNode(NodeProperty.Elevation)(node))).forEach(([id, head]) => (leastPressures[id] = Math.min(leastPressures[id], head)));
    Object.entries(levels()).forEach(([id, level], i) => (leastDepths[id] = Math.min(leastDepths[id], level - model.getNodeValue(tanks[i], NodeProperty.MinLevel))));
    const seconds = model.nextH();
    rates.forEach(([id, flow, kw]) => ((flows[id] += (flow * seconds) / 3600), (kwh[id] += (kw * seconds) / 3600)));
    now += seconds;
  }
  console.log(JSON.stringify({ flows, kwh, levels: levels(), stored: total(NodeProperty.TankVolume), leastPressures, leastDepths }));
}
