package io.headgate.connectors;

import static java.util.Objects.requireNonNullElse;

import io.headgate.schemas.Topic;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;

/** A connector's settings, checked. */
final class PlantSettings extends AbstractConfig {
    static final String VERSION =
            requireNonNullElse(PlantSettings.class.getPackage().getImplementationVersion(), "unknown");
    /** How a connector tells its task. */
    static final String PROTOCOL = "task.protocol";

    static final ConfigDef KEYS = MqttKeys.define(OpcUaKeys.define(new ConfigDef()))
            .define("site", ConfigDef.Type.STRING, ConfigDef.Importance.HIGH, "The site's id.")
            .define(
                    "url",
                    ConfigDef.Type.STRING,
                    ConfigDef.Importance.HIGH,
                    "opc.tcp://, mqtt:// or mqtts://, with a host and a port.")
            .define("username", ConfigDef.Type.STRING, "", ConfigDef.Importance.MEDIUM, "For the plant's server.")
            .define("password", ConfigDef.Type.PASSWORD, "", ConfigDef.Importance.MEDIUM, "For the plant's server.")
            .define(
                    "security",
                    ConfigDef.Type.STRING,
                    "encrypt",
                    ConfigDef.ValidString.in("encrypt", "sign", "none"),
                    ConfigDef.Importance.MEDIUM,
                    "OPC UA: whether messages are signed and encrypted, only signed, or neither.")
            .define(
                    "server.certificate",
                    ConfigDef.Type.STRING,
                    "",
                    ConfigDef.Importance.MEDIUM,
                    "A PEM or DER file: an OPC UA server's own certificate, or an MQTT broker's authority.")
            .define(
                    "keystore.location",
                    ConfigDef.Type.STRING,
                    "",
                    ConfigDef.Importance.MEDIUM,
                    "A PKCS12 file with this client's key and certificate.")
            .define("keystore.password", ConfigDef.Type.PASSWORD, "", ConfigDef.Importance.MEDIUM, "Of that file.")
            .define(
                    "interval.ms",
                    ConfigDef.Type.INT,
                    5_000,
                    ConfigDef.Range.between(100, 3_600_000),
                    ConfigDef.Importance.LOW,
                    "Between OPC UA reads, and between a sink's heartbeats.")
            .define(
                    "topic",
                    ConfigDef.Type.STRING,
                    Topic.DEFAULT_PREFIX + Topic.SENSOR_READINGS.suffix(),
                    ConfigDef.Importance.LOW,
                    "Source: where readings go.")
            .define(
                    "reports.topic",
                    ConfigDef.Type.STRING,
                    "",
                    ConfigDef.Importance.LOW,
                    "Where reports on the link go, if not to link-reports with the prefix of the connector's topic.")
            .define(
                    "time.field",
                    ConfigDef.Type.STRING,
                    "/time",
                    ConfigDef.Importance.LOW,
                    "MQTT source: a JSON pointer to the device's time.")
            .define(
                    "quality.field",
                    ConfigDef.Type.STRING,
                    "/quality",
                    ConfigDef.Importance.LOW,
                    "MQTT source: a JSON pointer to the quality.")
            .define(
                    "heartbeat.address",
                    ConfigDef.Type.STRING,
                    "",
                    ConfigDef.Importance.HIGH,
                    "Sink: the tag that counts up while Headgate is in control.");

    private static final int MAX_TAGS = 5_000;
    private static final List<String> TAG_KEYS = Stream.of(
                    Set.of("address", "unit", "field", "min", "max", "factor", "offset"),
                    OpcUaKeys.TAG_KEYS,
                    MqttKeys.TAG_KEYS)
            .flatMap(Set::stream)
            .distinct()
            .toList();
    private static final Pattern TAG_KEY = Pattern.compile("tag\\.(.+)\\.(" + String.join("|", TAG_KEYS) + ")");
    private static final Pattern SECRET_KEY =
            Pattern.compile("(?!tag\\.).*(password|secret|token|jaas\\.config|user\\.info)");

    final Protocol protocol;
    final boolean sink;
    final List<Tag> tags;
    private final String linkName;
    private final List<String> secrets;

    /** The factor and the offset turn a source's raw count into its unit, and a sink's set-point into a raw count. */
    record Tag(
            String name,
            String address,
            String unit,
            String field,
            double min,
            double max,
            double factor,
            double offset) {
        Tag(String name, String address, String unit, String field, double min, double max, double factor) {
            this(name, address, unit, field, min, max, factor, 0);
        }

        double scaled(double value) {
            return value * factor + offset;
        }
    }

    PlantSettings(Map<String, String> given, boolean sink) {
        this(given, sink, true);
    }

    /** A server can be browsed before any of its tags is known. */
    PlantSettings(Map<String, String> given, boolean sink, boolean needsTags) {
        super(KEYS, KnownKeys.checked(given, KEYS.names()), false);
        protocol = Protocol.valueOf(given.getOrDefault(PROTOCOL, ""));
        this.sink = sink;
        linkName = given.getOrDefault("name", getString("site") + (sink ? "-sink" : "-source"));
        secrets = given.entrySet().stream()
                .filter(one -> SECRET_KEY.matcher(one.getKey()).matches() && one.getValue() != null)
                .map(one -> one.getValue().strip())
                .filter(secret -> !secret.isEmpty())
                .sorted(Comparator.comparing(String::length).reversed())
                .toList();
        Set<String> names = new TreeSet<>();
        given.keySet().stream().filter(key -> key.startsWith("tag.")).forEach(key -> {
            Matcher parts = TAG_KEY.matcher(key);
            if (!parts.matches()) {
                throw new ConfigException(key + " is not known. " + KnownKeys.remedyForTag(key, TAG_KEYS));
            }
            names.add(parts.group(1));
        });
        require(
                !(needsTags && names.isEmpty()) && names.size() <= MAX_TAGS,
                "tag.NAME.address",
                "must be given for 1 to " + MAX_TAGS + " tags.");
        tags = names.stream().map(name -> tag(given, name, sink)).toList();
        OpcUaKeys.check(this);
        require(
                getString("url")
                        .matches((protocol != Protocol.OPC_UA ? "mqtts?" : "opc\\.tcp") + "://[^/@]+:\\d+(/.*)?"),
                "url",
                "must be like " + (protocol != Protocol.OPC_UA ? "mqtts://host:8883." : "opc.tcp://host:4840."));
        require(
                protocol != Protocol.OPC_UA
                        || !isEncrypted()
                        || !(getString("server.certificate").isEmpty()
                                || getString("keystore.location").isEmpty()),
                "server.certificate",
                "and keystore.location are both needed. For a server without security, give security=none.");
        Stream.of("time.field", "quality.field").forEach(key -> requirePointer(key, getString(key)));
        MqttKeys.check(this, sink);
        if (sink) {
            requireAddress("heartbeat.address", getString("heartbeat.address"));
            require(
                    given.containsKey("kafka.bootstrap.servers"),
                    "kafka.bootstrap.servers",
                    "is needed, so that the sink can see whether a newer set-point waits.");
            require(
                    "read_committed".equals(given.get("consumer.override.isolation.level")),
                    "consumer.override.isolation.level",
                    "must be read_committed, or a decision that was rolled back could reach the plant.");
            require(
                    Stream.concat(tags.stream().map(Tag::address), Stream.of(getString("heartbeat.address")))
                                    .distinct()
                                    .count()
                            == tags.size() + 1,
                    "tag.NAME.address",
                    "must differ for each tag and the heartbeat.");
        }
    }

    static Map<String, String> forTask(Map<String, String> given, Protocol protocol) {
        Map<String, String> settings = new HashMap<>(given);
        settings.put(PROTOCOL, protocol.name());
        return settings;
    }

    private Tag tag(Map<String, String> given, String name, boolean sink) {
        String start = "tag." + name + ".";
        for (String key : sink ? List.of("address", "unit", "min", "max") : List.of("address", "unit")) {
            require(given.containsKey(start + key), start + key, "is missing. Add it.");
        }
        UnaryOperator<String> text = key -> given.getOrDefault(
                        start + key, Map.of("field", "/value", "factor", "1").getOrDefault(key, "0"))
                .strip();
        ToDoubleFunction<String> number =
                key -> (Double) ConfigDef.parseType(start + key, text.apply(key), ConfigDef.Type.DOUBLE);
        Tag tag = new Tag(
                name,
                text.apply("address"),
                text.apply("unit"),
                text.apply("field"),
                number.applyAsDouble("min"),
                number.applyAsDouble("max"),
                number.applyAsDouble("factor"),
                number.applyAsDouble("offset"));
        requireAddress(start + "address", tag.address);
        require(
                tag.min <= tag.max && Double.isFinite(tag.factor),
                start + "min",
                "must not be above the max, and the factor must be finite.");
        require(Double.isFinite(tag.offset), start + "offset", "must be a finite number.");
        requirePointer(start + "field", tag.field);
        return tag;
    }

    private static void requirePointer(String key, String pointer) {
        require(pointer.isEmpty() || pointer.startsWith("/"), key, "must be a JSON pointer, such as /value.");
    }

    private void requireAddress(String key, String address) {
        if (protocol == Protocol.SPARKPLUG) {
            SparkplugAddress.parse(key, address);
            return;
        }
        require(
                protocol == Protocol.MQTT ? address.matches("[^+#]+") : OpcUaKeys.isAddress(address),
                key,
                protocol != Protocol.OPC_UA
                        ? "must be a topic without wildcards."
                        : "must be a node's id, such as ns=2;s=Tank.Level or nsu=urn:plc;s=Tank.Level.");
    }

    private static void require(boolean holds, String key, String otherwise) {
        if (!holds) {
            throw new ConfigException(key + " " + otherwise);
        }
    }

    /** Whether certificates secure the link, which for OPC UA includes one that is only signed. */
    boolean isEncrypted() {
        return protocol != Protocol.OPC_UA
                ? getString("url").startsWith("mqtts")
                : !getString("security").equals("none");
    }

    String name() {
        return linkName;
    }

    /** For words that come from a server or a library, which may repeat what they were given. */
    String withoutSecrets(String text) {
        String safe = text;
        for (String secret : secrets) {
            safe = safe.replace(secret, "[hidden]");
        }
        return safe;
    }

    /** The {@code kafka.*} properties for a consumer or a producer. Those under its own role's name prevail. */
    Map<String, Object> kafkaClient(String role) {
        Map<String, Object> properties = new HashMap<>(originalsWithPrefix("kafka."));
        properties.keySet().removeIf(key -> key.startsWith("consumer.") || key.startsWith("producer."));
        properties.putAll(originalsWithPrefix("kafka." + role + "."));
        return properties;
    }

    Duration interval() {
        return Duration.ofMillis(getInt("interval.ms"));
    }

    List<Certificate> serverCertificates() throws IOException, GeneralSecurityException {
        try (InputStream in = Files.newInputStream(Path.of(getString("server.certificate")))) {
            return List.copyOf(CertificateFactory.getInstance("X.509").generateCertificates(in));
        }
    }

    KeyStore keyStore() throws IOException, GeneralSecurityException {
        return KeyStore.getInstance(Path.of(getString("keystore.location")).toFile(), keyPassword());
    }

    char[] keyPassword() {
        return getPassword("keystore.password").value().toCharArray();
    }
}
