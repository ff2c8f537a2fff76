package io.headgate.app.kafka;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Text;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where Kafka and the registry are, and how to talk to them. Values may be secrets, so none is ever printed. */
public final class ClusterSettings {
    public static final String BOOTSTRAP = "kafka.bootstrap.servers";
    public static final String REGISTRY = "registry.url";
    public static final String PREFIX = "topics.prefix";
    public static final String PARTITIONS = "topics.partitions";

    public static final String REGISTRY_CACHE = "registry.cache.folder";

    private static final String JSON_COPIES = "topics.json";
    private static final String REPLICATION = "topics.replication";
    private static final String STALL = "health.stall.seconds";
    private static final String SERDE = "serde.class";
    private static final List<String> OWN_KEYS =
            List.of(PREFIX, PARTITIONS, REPLICATION, JSON_COPIES, SERDE, STALL, BOOTSTRAP, REGISTRY);
    private static final List<String> ROLES = List.of("producer.", "consumer.", "admin.");
    private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{(env|file):([^}]+)}");

    /** The guarantees rest on these. */
    private static final Pattern FIXED = Pattern.compile(
            "kafka\\.(.*\\.)?(processing\\.guarantee|isolation\\.level|enable\\.auto\\.commit|group\\.id|application\\.id|transactional\\.id)");

    private static final int MAX_CHARACTERS = 1_000_000;

    private final Map<String, String> values;

    private ClusterSettings(Map<String, String> values) {
        this.values = values;
    }

    /** Checks the keys, and fills in {@code ${env:NAME}} and {@code ${file:PATH}}. */
    public static ClusterSettings of(Map<String, String> given, Map<String, String> environment) {
        Map<String, String> values = new TreeMap<>();
        given.forEach((key, value) -> {
            if (!key.startsWith("kafka.") && !key.startsWith("registry.") && !OWN_KEYS.contains(key)) {
                throw new BadInputException(
                        "settings",
                        "unknown key " + quote(key) + ".",
                        "Start a Kafka property with \"kafka.\" and a registry property with \"registry.\". "
                                + Wording.suggest(key, OWN_KEYS));
            }
            if (FIXED.matcher(key).matches()) {
                throw new BadInputException(
                        "settings",
                        quote(key) + " cannot be changed.",
                        "Remove it. Group and application ids follow topics.prefix.");
            }
            values.put(key, filledIn(key, value, environment));
        });
        ClusterSettings settings = new ClusterSettings(values);
        if (!settings.prefix().matches("[\\w.-]{0,100}")) {
            throw new BadInputException(
                    "settings",
                    PREFIX + " is " + quote(settings.prefix()) + ".",
                    "Use letters, digits, dots, dashes and underscores.");
        }
        return settings;
    }

    public static Map<String, String> read(Path file) {
        Properties properties = new Properties();
        try {
            properties.load(new StringReader(Text.read(file, MAX_CHARACTERS)));
        } catch (IOException | IllegalArgumentException e) {
            throw new BadInputException(
                    file.toString(),
                    "this is not a properties file.",
                    "Write lines of key=value, with backslashes doubled.");
        }
        Map<String, String> values = new TreeMap<>();
        properties.stringPropertyNames().forEach(key -> values.put(Text.tidy(key), properties.getProperty(key)));
        return values;
    }

    public static String filledIn(String key, String value, Map<String, String> environment) {
        return PLACEHOLDER
                .matcher(value.strip())
                .replaceAll(
                        match -> Matcher.quoteReplacement(secret(key, match.group(1), match.group(2), environment)));
    }

    private static String secret(String key, String source, String name, Map<String, String> environment) {
        String value = source.equals("file")
                ? Text.read(Path.of(name), MAX_CHARACTERS).stripTrailing()
                : environment.get(name);
        if (value == null) {
            throw new BadInputException(
                    "settings", key + " needs the environment variable " + quote(name) + ".", "Set it.");
        }
        return value;
    }

    public boolean has(String key) {
        return values.containsKey(key);
    }

    /** These settings, with a value for a key that has none. */
    public ClusterSettings orElse(String key, String value) {
        Map<String, String> more = new TreeMap<>(values);
        more.putIfAbsent(key, value);
        return new ClusterSettings(more);
    }

    public String bootstrap() {
        return values.getOrDefault(BOOTSTRAP, "");
    }

    public String registryUrl() {
        return values.getOrDefault(REGISTRY, "");
    }

    public String prefix() {
        return values.getOrDefault(PREFIX, Topic.DEFAULT_PREFIX);
    }

    boolean copiesAsJson() {
        String value = values.getOrDefault(JSON_COPIES, "false");
        if (!value.matches("(?i)true|false")) {
            throw new BadInputException("settings", JSON_COPIES + " is " + quote(value) + ".", "Use true or false.");
        }
        return Boolean.parseBoolean(value);
    }

    public int partitions() {
        return count(PARTITIONS).orElse(4);
    }

    /** Empty for the broker's default. */
    public Optional<Short> replication() {
        return count(REPLICATION).map(Integer::shortValue);
    }

    /** How long records may wait with no commit before a stream counts as stuck. */
    public Duration stallPatience() {
        return Duration.ofSeconds(count(STALL).orElse(60));
    }

    Optional<String> serdeClass() {
        return Optional.ofNullable(values.get(SERDE));
    }

    private Optional<Integer> count(String key) {
        return Optional.ofNullable(values.get(key)).map(value -> {
            if (!value.matches("[1-9]\\d{0,3}")) {
                throw new BadInputException(
                        "settings", key + " is " + quote(value) + ".", "Use a whole number from 1 to 9999.");
            }
            return Integer.parseInt(value);
        });
    }

    /** Every Kafka property as Streams takes them, with prefixes such as {@code producer.} left on. */
    public Map<String, Object> forStreams() {
        return new HashMap<>(under("kafka."));
    }

    /** The properties for one role of plain client. */
    public Map<String, Object> forClient(String role) {
        Map<String, Object> properties = forStreams();
        properties
                .keySet()
                .removeIf(key -> ROLES.stream().anyMatch(key::startsWith)
                        || key.equals("group.instance.id")
                        || key.equals("group.protocol"));
        properties.putAll(under("kafka." + role + "."));
        return properties;
    }

    /** With the names that Confluent's serializers use. */
    public Map<String, String> forRegistry() {
        Map<String, String> properties = new TreeMap<>();
        under("registry.")
                .forEach((key, value) -> properties.put(
                        key.equals("url") || key.startsWith("ssl.") ? "schema.registry." + key : key, value));
        return properties;
    }

    private Map<String, String> under(String prefix) {
        Map<String, String> found = new TreeMap<>();
        values.forEach((key, value) -> {
            if (key.startsWith(prefix)) {
                found.put(key.substring(prefix.length()), value);
            }
        });
        return found;
    }
}
