// usage: node plc.mjs PORT FOLDER LEVEL [awkward]
// An OPC UA server on loopback that wants encryption and a password. It prints each write that it takes.
// An awkward one also signs without encrypting, has small limits, and has the nodes of plc-faults.mjs.
import { OPCUACertificateManager } from "node-opcua-certificate-manager";
import { OPCUAServer } from "node-opcua-server";
import { addFaults } from "./plc-faults.mjs";

const [port, folder, level, awkward] = process.argv.slice(2);
const [SIGN, SIGN_AND_ENCRYPT, FLOAT, INT16] = [2, 3, 10, 4];
const server = new OPCUAServer({
  port: Number(port),
  host: "127.0.0.1",
  hostname: "127.0.0.1",
  securityModes: awkward ? [SIGN, SIGN_AND_ENCRYPT] : [SIGN_AND_ENCRYPT],
  serverCapabilities: awkward ? { operationLimits: { maxNodesPerRead: 100, maxNodesPerWrite: 10, maxNodesPerBrowse: 1 } } : {},
  allowAnonymous: false,
  userManager: { isValidUser: (name, password) => name === "headgate" && password === "plc-secret" },
  serverCertificateManager: new OPCUACertificateManager({ rootFolder: `${folder}/pki`, automaticallyAcceptUnknownCertificate: true }),
  userCertificateManager: new OPCUACertificateManager({ rootFolder: `${folder}/users` }),
});
await server.initialize();
const space = server.engine.addressSpace;
for (const [name, dataType, value] of [["Level", FLOAT, Number(level)], ["Pump", FLOAT, -1], ["Beat", INT16]]) {
  const variable = space.getOwnNamespace().addVariable({ organizedBy: space.rootFolder.objects, nodeId: `s=${name}`, browseName: name, dataType });
  if (value !== undefined) variable.setValueFromSource({ dataType, value });
  variable.on("value_changed", (written) => console.log(`${name} ${written.value.value}`));
}
if (awkward) addFaults(space);
await server.start();
console.log(`Certificate ${server.certificateFile}`);
