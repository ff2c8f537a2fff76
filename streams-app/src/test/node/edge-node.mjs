// A Sparkplug B edge node, Water/Hill, with one device, PLC. It reports by exception and by alias.
// Usage: edge-node.mjs PORT. It prints each command that it gets, and takes orders on standard input.
import { createInterface } from "node:readline";
import sparkplug from "sparkplug-client";

const ofNode = [
  { name: "Node Control/Rebirth", type: "Boolean", value: false },
  { name: "Valve", type: "Double", value: 0 },
];
const motor = { isDefinition: false, templateRef: "Motor", metrics: [{ name: "Speed", type: "Int32", value: 1450 }] };
const ofDevice = [
  { name: "Tank/Level", type: "Float", value: 3.5 },
  { name: "Pump", type: "Float", value: 0 },
  { name: "Locked", type: "Float", value: 0 },
  { name: "Trim", type: "Int8", value: -5 },
  { name: "Total", type: "UInt32", value: 4e9 },
  { name: "Beat", type: "Boolean", value: false },
  { name: "Note", type: "String", value: "12" },
  { name: "Motor", type: "Template", value: motor },
].map((metric, i) => ({ ...metric, alias: i + 1 }));

const client = sparkplug.newClient({
  serverUrl: `mqtt://127.0.0.1:${process.argv[2]}`,
  username: "device",
  password: "",
  groupId: "Water",
  edgeNode: "Hill",
  clientId: "edge-node",
  keepalive: 60,
});

const payload = (metrics) => ({ timestamp: Date.now(), metrics: [...metrics] });
const deviceBirth = () => client.publishDeviceBirth("PLC", payload(ofDevice));

function births() {
  client.publishNodeBirth(payload(ofNode));
  deviceBirth();
}

function reportLevel(value, quality, options) {
  const level = ofDevice[0];
  level.value = Number(value);
  const properties = quality && { Quality: { type: "Int32", value: Number(quality) } };
  client.publishDeviceData("PLC", payload([{ ...level, name: undefined, properties }]), options);
}

function obey(kind, command, metric, publish) {
  console.log(kind, metric.name, command.type, String(command.value));
  if (metric.name !== "Locked" && metric.value !== command.value) {
    metric.value = command.value;
    publish(payload([metric.alias ? { ...metric, name: undefined } : metric]));
  }
}

client.on("birth", births);
client.on("ncmd", ({ metrics: [command] }) => {
  const metric = ofNode.find(({ name }) => name === command.name);
  if (metric === ofNode[0]) {
    births();
  } else {
    obey("NCMD", command, metric, (data) => client.publishNodeData(data));
  }
});
client.on("dcmd", (device, { metrics: [command] }) => {
  const metric = ofDevice.find(({ alias }) => alias === Number(command.alias));
  obey("DCMD", command, metric, (data) => client.publishDeviceData(device, data));
});

const orders = {
  level: reportLevel,
  compressed: (value) => reportLevel(value, undefined, { compress: true, algorithm: "GZIP" }),
  "device-death": () => client.publishDeviceDeath("PLC", payload([])),
  "device-birth": deviceBirth,
};
for await (const line of createInterface({ input: process.stdin })) {
  const [order, ...words] = line.split(" ");
  orders[order](...words);
}
process.exit();
