// Nodes that behave as awkwardly as those of real controllers, in the namespace urn:plant.
import { DataValue } from "node-opcua-data-value";
import { StatusCodes } from "node-opcua-status-code";
import { Variant } from "node-opcua-variant";

const [BOOLEAN, INT16, FLOAT, DOUBLE, STRING] = [1, 4, 10, 11, 12];
const HOUR = 3_600_000;

export function addFaults(space) {
  const namespace = space.registerNamespace("urn:plant");
  const folder = namespace.addFolder(space.rootFolder.objects, { browseName: "Plant" });
  const add = (name, dataType, more) => namespace.addVariable({ organizedBy: folder, nodeId: `s=${name}`, browseName: name, dataType, ...more });
  const plain = (name, dataType, value, more, status) => {
    const variable = add(name, dataType, more);
    variable.setValueFromSource({ dataType, value }, status);
    return variable;
  };
  const computed = (name, dataType, get, set) =>
    add(name, dataType, { minimumSamplingInterval: 100, value: { get: () => new Variant({ dataType, value: get() }), set } });

  for (let i = 0; i <= 100; i++) plain(`Many${i}`, FLOAT, i);
  plain("Counts", INT16, 13824);
  plain("Whole", INT16, 0);
  plain("Toggle", BOOLEAN, false);
  plain("Text", STRING, "open");
  plain("ReadOnly", FLOAT, 0, { accessLevel: "CurrentRead", userAccessLevel: "CurrentRead" });
  plain("WriteOnly", FLOAT, 0, { accessLevel: "CurrentWrite", userAccessLevel: "CurrentWrite" });
  plain("Broken", FLOAT, 2, {}, StatusCodes.BadSensorFailure);
  plain("Doubtful", FLOAT, 2, {}, StatusCodes.UncertainLastUsableValue);

  // The program puts its own value back on its next scan.
  const overwritten = plain("Overwritten", FLOAT, 0);
  overwritten.on("value_changed", (written) => {
    if (written.value.value !== 0) setTimeout(() => overwritten.setValueFromSource({ dataType: FLOAT, value: 0 }), 20);
  });

  // Writes show late, and with 32 bits. Echo shows the whole part of the first.
  const late = new Array(8).fill(0);
  late.forEach((_, i) =>
    computed(`Late${i}`, DOUBLE, () => late[i], (written) => {
      setTimeout(() => (late[i] = Math.fround(written.value)), 600);
      return StatusCodes.Good;
    }),
  );
  computed("Echo", INT16, () => Math.trunc(late[0]));

  // Guarded refuses writes while Lock is true.
  const lock = plain("Lock", BOOLEAN, false);
  let guarded = 0;
  computed("Guarded", FLOAT, () => guarded, (written) => {
    if (lock.readValue().value.value) return StatusCodes.BadUserAccessDenied;
    guarded = written.value;
    return StatusCodes.Good;
  });

  // A level that falls with every second read, from a device whose clock is an hour slow.
  let [reads, level, changed] = [0, 100, new Date(Date.now() - HOUR)];
  const timestamped_get = () => {
    if (++reads % 2 === 0) [level, changed] = [level - 1, new Date(Date.now() - HOUR)];
    return new DataValue({ value: { dataType: FLOAT, value: level }, sourceTimestamp: changed, serverTimestamp: new Date() });
  };
  add("Falling", FLOAT, { minimumSamplingInterval: 100, value: { timestamped_get } });
}
