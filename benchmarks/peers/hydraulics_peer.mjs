// usage: node hydraulics_peer.mjs MODEL.inp
// Prints the quickest of many simulated days in EPANET, in seconds: `reading` every head at each step, and `bare`, reading nothing.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(new URL("../../streams-app/src/test/node/", import.meta.url));
const { InitHydOption, NodeProperty, Project, TimeParameter, Workspace } = require("epanet-js");
const MILLISECONDS = 2000;

const workspace = new Workspace();
await workspace.loadModule();
workspace.writeFile("model.inp", readFileSync(process.argv[2]));
const model = new Project(workspace);
console.warn = () => {};
model.open("model.inp", "model.rpt", "");
model.setStatusReport(0);
model.setTimeParameter(TimeParameter.Duration, 86_400);
model.openH();

function quickestDay(read) {
  let least = Infinity;
  for (const end = performance.now() + MILLISECONDS; performance.now() < end; ) {
    const start = performance.now();
    model.initH(InitHydOption.InitFlow);
    do {
      model.runH();
      read();
    } while (model.nextH() > 0);
    least = Math.min(least, performance.now() - start);
  }
  return least / 1000;
}

console.log(JSON.stringify({ reading: quickestDay(() => model.getNodeValues(NodeProperty.Head)), bare: quickestDay(() => {}) }));
