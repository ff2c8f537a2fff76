package io.headgate.connectors;

import com.hivemq.client.mqtt.datatypes.MqttClientIdentifier;
import com.hivemq.client.mqtt.datatypes.MqttTopicFilter;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;

/** The settings that only MQTT and Sparkplug connectors have. */
final class MqttKeys {
    /** The endings of {@code tag.NAME.}. */
    static final Set<String> TAG_KEYS = Set.of("id", "status", "alive", "readback", "tolerance");

    /** Kafka Connect adds this key to the settings of each task that it runs. */
    static final String TASK_CLASS = "task.class";

    private static final double DEFAULT_TOLERANCE_SHARE = 0.01;
    private static final ConfigDef.Validator POINTER = text("a JSON pointer, such as /v", pointer -> {
        if (!pointer.startsWith("/")) {
            throw new IllegalArgumentException();
        }
    });
    private static final ConfigDef.Validator TOPIC = text("a topic without wildcards", topic -> {
        if (MqttTopicFilter.of(topic).containsWildcards()) {
            throw new IllegalArgumentException();
        }
    });
    private static final ConfigDef.Validator FILTER = text("a topic or a filter, such as hill/#", MqttTopicFilter::of);

    private final PlantSettings settings;
    private final Map<String, Object> given;

    MqttKeys(PlantSettings settings) {
        this.settings = settings;
        this.given = settings.originals();
    }

    static ConfigDef define(ConfigDef keys) {
        defineText(
                keys,
                "client.id",
                "",
                text("an MQTT client id", MqttClientIdentifier::of),
                "MQTT: the client id. Empty gives a random one.");
        defineChoice(keys, "mqtt.version", "MQTT: auto tries 5 and then 3.1.1.", "auto", "5", "3.1.1");
        defineChoice(keys, "time.clock", "MQTT source: which clock dates a reading.", "device", "receipt");
        defineChoice(keys, "write.confirm", "MQTT sink: how a write is confirmed.", "auto", "echo", "none");
        defineChoice(keys, "quality.codes", "MQTT: what a quality that is a number means.", QualityCodes.names());
        defineText(
                keys,
                "time.zone",
                "",
                text("a time zone, such as Europe/Paris", ZoneId::of),
                "MQTT source: the zone of times that have no offset.");
        defineText(keys, "items.field", "/values", POINTER, "MQTT: a JSON pointer to a message's list of items.");
        defineText(keys, "item.id.field", "/id", POINTER, "MQTT: a JSON pointer to an item's id.");
        defineText(keys, "item.value.field", "/v", POINTER, "MQTT: a JSON pointer to an item's value.");
        defineText(keys, "item.quality.field", "/q", POINTER, "MQTT: a JSON pointer to an item's quality.");
        defineText(keys, "item.time.field", "/t", POINTER, "MQTT: a JSON pointer to an item's time.");
        defineText(keys, "status.topic", "", TOPIC, "MQTT: the device's status or last-will topic.");
        defineText(
                keys, "status.field", "", POINTER, "MQTT: a JSON pointer to the status. Empty is the whole message.");
        defineText(keys, "alive.topic", "", FILTER, "MQTT: any message under this filter shows the device alive.");
        defineMillis(keys, "alive.timeout.ms", 60_000, 86_400_000, "MQTT: the silence after which a device is dead.");
        defineMillis(keys, "confirm.timeout.ms", 5_000, 60_000, "MQTT sink: how long a device has to show a write.");
        return keys.define(
                        "status.online",
                        ConfigDef.Type.LIST,
                        "online,connected,up,true,1",
                        ConfigDef.Importance.LOW,
                        "MQTT: the statuses that mean alive, in any case. Any other means dead.")
                .define(
                        "sparkplug.rebirth",
                        ConfigDef.Type.BOOLEAN,
                        true,
                        ConfigDef.Importance.LOW,
                        "Sparkplug: whether an edge node may be asked to send its births again.");
    }

    private static void defineText(
            ConfigDef keys, String key, String byDefault, ConfigDef.Validator validator, String meaning) {
        keys.define(key, ConfigDef.Type.STRING, byDefault, validator, ConfigDef.Importance.LOW, meaning);
    }

    /** The first choice is the default. */
    private static void defineChoice(ConfigDef keys, String key, String meaning, String... choices) {
        defineText(keys, key, choices[0], ConfigDef.ValidString.in(choices), meaning);
    }

    private static void defineMillis(ConfigDef keys, String key, int byDefault, int most, String meaning) {
        keys.define(
                key,
                ConfigDef.Type.INT,
                byDefault,
                ConfigDef.Range.between(100, most),
                ConfigDef.Importance.LOW,
                meaning);
    }

    /** Accepts empty text, and any that the parser takes. */
    private static ConfigDef.Validator text(String expected, Consumer<String> parser) {
        return (key, value) -> {
            try {
                if (value instanceof String text && !text.isEmpty()) {
                    parser.accept(text);
                }
            } catch (IllegalArgumentException | DateTimeException e) {
                throw new ConfigException(key + " is \"" + value + "\", but must be " + expected + ".");
            }
        };
    }

    /** Refuses what the definitions alone cannot: each tag's keys, and keys that would have no effect. */
    static void check(PlantSettings settings, boolean sink) {
        MqttKeys keys = new MqttKeys(settings);
        for (PlantSettings.Tag tag : settings.tags) {
            String start = "tag." + tag.name() + ".";
            if (settings.protocol != Protocol.MQTT) {
                keys.refuse("is only for JSON over MQTT", start + "id", start + "status", start + "alive");
                keys.refuse("is only for JSON over MQTT", "status.topic", "alive.topic");
            }
            if (settings.protocol == Protocol.OPC_UA) {
                continue;
            }
            if (!sink) {
                keys.refuse("is only for a sink", start + "readback", start + "tolerance");
            }
            if (settings.protocol == Protocol.MQTT) {
                TOPIC.ensureValid(start + "status", keys.statusTopic(tag));
                FILTER.ensureValid(start + "alive", keys.aliveFilter(tag));
                TOPIC.ensureValid(start + "readback", keys.readBack(tag));
                if (keys.readBack(tag).equals(tag.address())) {
                    throw new ConfigException(start + "readback is the tag's own address, where the sink would hear "
                            + "only itself. Give the topic on which the device reports the set-point.");
                }
            } else {
                SparkplugAddress.parse(start + "readback", keys.readAddress(tag));
            }
            if (!(keys.tolerance(tag) >= 0)) {
                throw new ConfigException(start + "tolerance must be 0 or more.");
            }
        }
    }

    private void refuse(String why, String... keys) {
        for (String key : keys) {
            if (!given.getOrDefault(key, "").toString().isBlank()) {
                throw new ConfigException(key + " " + why + ". Remove it.");
            }
        }
    }

    private String ofTag(PlantSettings.Tag tag, String ending, String otherwise) {
        return given.getOrDefault("tag." + tag.name() + "." + ending, otherwise)
                .toString()
                .strip();
    }

    /** The id of the tag's item in a message's list, or empty. */
    String id(PlantSettings.Tag tag) {
        return ofTag(tag, "id", "");
    }

    String statusTopic(PlantSettings.Tag tag) {
        return ofTag(tag, "status", settings.getString("status.topic"));
    }

    String aliveFilter(PlantSettings.Tag tag) {
        return ofTag(tag, "alive", settings.getString("alive.topic"));
    }

    /** Where the device reports the set-point that it has, or empty. */
    String readBack(PlantSettings.Tag tag) {
        return forgoesReadBack(tag) ? "" : ofTag(tag, "readback", "");
    }

    boolean forgoesReadBack(PlantSettings.Tag tag) {
        return ofTag(tag, "readback", "").equals("none");
    }

    String readAddress(PlantSettings.Tag tag) {
        return readBack(tag).isEmpty() ? tag.address() : readBack(tag);
    }

    /** How far a read-back may be from what was written, in the plant's unit. */
    double tolerance(PlantSettings.Tag tag) {
        String stated = ofTag(tag, "tolerance", "");
        double inTagsUnit = stated.isEmpty()
                ? DEFAULT_TOLERANCE_SHARE * (tag.max() - tag.min())
                : (Double) ConfigDef.parseType("tag." + tag.name() + ".tolerance", stated, ConfigDef.Type.DOUBLE);
        return stated.isEmpty() && !Double.isFinite(inTagsUnit) ? 0 : inTagsUnit * Math.abs(tag.factor());
    }

    boolean usesReceiptTime() {
        return settings.getString("time.clock").equals("receipt");
    }

    Duration millis(String key) {
        return Duration.ofMillis(settings.getInt(key));
    }

    /** A rebirth request is a command to the plant, so only a running task sends one, and a trial of a file never does. */
    boolean mayAskForRebirth() {
        return settings.getBoolean("sparkplug.rebirth") && !isTrial();
    }

    /** Whether the link was opened by something other than a task of Kafka Connect. */
    boolean isTrial() {
        return !given.containsKey(TASK_CLASS);
    }
}
