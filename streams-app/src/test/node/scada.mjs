// usage: node scada.mjs FILE DAYS LINK...
// The real EPANET engine under the model's own controls, as a SCADA system would see it. Every five minutes it prints
// the tanks' levels in metres, and the named links' flows in L/s at that moment and their means since the line before.
// At the end of each day, the line also has the m3 that each junction drew in it.
import { readFileSync } from "node:fs";
import { CountType, FlowUnits, InitHydOption, LinkProperty, NodeProperty, NodeType, Project, TimeParameter, Workspace } from "epanet-js";

const [file, days, ...links] = process.argv.slice(2);
const [STEP, DAY] = [300, 86_400];
const workspace = new Workspace();
await workspace.loadModule();
workspace.writeFile("model.inp", readFileSync(file));
const model = new Project(workspace);
model.open("model.inp", "model.rpt", "model.out");
model.setFlowUnits(FlowUnits.LPS);
model.setTimeParameter(TimeParameter.Duration, days * DAY);
model.setTimeParameter(TimeParameter.ReportStart, 0);
[TimeParameter.HydStep, TimeParameter.ReportStep].forEach((one) => model.setTimeParameter(one, STEP));
const nodes = Array.from({ length: model.getCount(CountType.NodeCount) }, (_, i) => i + 1);
const [tanks, junctions] = [NodeType.Tank, NodeType.Junction].map((type) => nodes.filter((node) => model.getNodeType(node) === type));
const table = (keys, values) => Object.fromEntries(keys.map((key, i) => [key, values[i]]));
const ids = (some) => some.map((node) => model.getNodeId(node));

console.warn = () => {};
model.openH();
model.initH(InitHydOption.NoSave);
const means = links.map(() => 0);
const drawn = junctions.map(() => 0);
for (let seconds = 1; seconds > 0; ) {
  const now = model.runH();
  const flows = links.map((link) => model.getLinkValue(model.getLinkIndex(link), LinkProperty.Flow));
  if (now % STEP === 0) {
    const levels = tanks.map((tank) => model.getNodeValue(tank, NodeProperty.Head) - model.getNodeValue(tank, NodeProperty.Elevation));
    const day = now % DAY === 0 ? { drawn: table(ids(junctions), drawn) } : {};
    console.log(JSON.stringify({ levels: table(ids(tanks), levels), flows: table(links, flows), means: table(links, means), ...day }));
    means.fill(0);
    if (day.drawn) drawn.fill(0);
  }
  const demands = junctions.map((node) => model.getNodeValue(node, NodeProperty.Demand));
  seconds = model.nextH();
  flows.forEach((flow, i) => (means[i] += (flow * seconds) / STEP));
  demands.forEach((demand, i) => (drawn[i] += (demand * seconds) / 1000));
}
