// usage: node dashboards.mjs FILE...
// Checks dashboards against the types that Grafana publishes, allowing no key that they lack.
import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { createGenerator } from "ts-json-schema-generator";

const path = `${import.meta.dirname}/node_modules/@grafana/grafana-foundation-sdk/dist/dashboard/types.gen.d.ts`;
const schema = createGenerator({ path, type: "Dashboard", skipTypeCheck: true }).createSchema("Dashboard");
// A query's keys belong to its data source.
for (const [name, definition] of Object.entries(schema.definitions)) {
  if (name === "Dataquery") Object.assign(definition, { required: ["refId", "expr"], additionalProperties: true });
}
const isValid = new Ajv({ strict: false }).compile(schema);
for (const file of process.argv.slice(2)) {
  if (!isValid(JSON.parse(readFileSync(file, "utf8")))) {
    throw new Error(`${file}: ${JSON.stringify(isValid.errors)}`);
  }
}
console.log("All is well.");
