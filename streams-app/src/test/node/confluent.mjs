// Confluent's own client, as a filter: encode REGISTRY TOPIC JSON prints hex, and decode REGISTRY TOPIC HEX prints JSON.
import { Buffer } from "node:buffer";
import process from "node:process";
import confluent from "@confluentinc/schemaregistry";

const [action, url, topic, value] = process.argv.slice(2);
const registry = new confluent.SchemaRegistryClient({ baseURLs: [url] });

if (action === "encode") {
  const serializer = new confluent.AvroSerializer(registry, confluent.SerdeType.VALUE, { useLatestVersion: true });
  process.stdout.write((await serializer.serialize(topic, JSON.parse(value))).toString("hex"));
} else {
  const deserializer = new confluent.AvroDeserializer(registry, confluent.SerdeType.VALUE, {});
  process.stdout.write(JSON.stringify(await deserializer.deserialize(topic, Buffer.from(value, "hex"))));
}
