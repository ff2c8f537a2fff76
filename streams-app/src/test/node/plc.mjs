// usage: node plc.mjs PORT FOLDER LEVEL
// An OPC UA server on loopback that wants encryption and a password. It prints each write that it takes.
import { OPCUACertificateManager } from "node-opcua-certificate-manager";
import { OPCUAServer } from "node-opcua-server";

const [port, folder, level] = process.argv.slice(2);
const [SIGN_AND_ENCRYPT, FLOAT, INT16] = [3, 10, 4];
const server = new OPCUAServer({
  port: Number(port),
  host: "127.0.0.1",
  hostname: "127.0.0.1",
  securityModes: [SIGN_AND_ENCRYPT],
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
await server.start();
console.log(`Certificate ${server.certificateFile}`);
