package io.headgate.connectors;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExpandedNodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;

/** The settings that only OPC UA has. */
final class OpcUaKeys {
    static final String POLICY = "security.policy";
    static final String CLOCK = "opcua.clock";
    static final String SCAN = "opcua.scan.ms";
    static final String READBACK_TIMEOUT = "opcua.readback.timeout.ms";
    static final Set<String> TAG_KEYS = Set.of("readback", "tolerance");

    /** How a write is confirmed. The address is empty if it is not read back, and the tolerance is in the plant's unit. */
    record Readback(String address, double tolerance) {}

    private OpcUaKeys() {}

    static ConfigDef define(ConfigDef keys) {
        return keys.define(
                        POLICY,
                        ConfigDef.Type.STRING,
                        "auto",
                        ConfigDef.ValidString.in(
                                "auto", "Basic256Sha256", "Aes256_Sha256_RsaPss", "Aes128_Sha256_RsaOaep"),
                        ConfigDef.Importance.LOW,
                        "OPC UA: the security policy. With auto, the first of the three that the server offers.")
                .define(
                        CLOCK,
                        ConfigDef.Type.STRING,
                        "server",
                        ConfigDef.ValidString.in("server", "device", "receipt"),
                        ConfigDef.Importance.MEDIUM,
                        "OPC UA source: a reading has the server's time, the device's, or the time of its receipt.")
                .define(
                        SCAN,
                        ConfigDef.Type.INT,
                        200,
                        ConfigDef.Range.between(0, 10_000),
                        ConfigDef.Importance.LOW,
                        "OPC UA sink: the wait before writes are read back, which should exceed the PLC's scan.")
                .define(
                        READBACK_TIMEOUT,
                        ConfigDef.Type.INT,
                        2_000,
                        ConfigDef.Range.between(0, 15_000),
                        ConfigDef.Importance.LOW,
                        "OPC UA sink: how much longer a write may take to show on read-back.");
    }

    /** Refuses what the definitions alone cannot: each tag's keys, and keys that would have no effect. */
    static void check(PlantSettings settings) {
        Map<String, String> given = settings.originalsStrings();
        if (settings.protocol != Protocol.OPC_UA) {
            Stream.of(POLICY, CLOCK, SCAN, READBACK_TIMEOUT)
                    .forEach(key -> refuse(given, key, "is only for OPC UA. Remove it."));
            return;
        }
        refuse(given, "time.clock", "is not for OPC UA. Use " + CLOCK + ".");
        refuse(given, "confirm.timeout.ms", "is not for OPC UA. Use " + READBACK_TIMEOUT + ".");
        for (PlantSettings.Tag tag : settings.tags) {
            if (settings.sink) {
                readback(given, tag);
            } else {
                TAG_KEYS.forEach(
                        key -> refuse(given, "tag." + tag.name() + "." + key, "is only for a sink. Remove it."));
            }
        }
    }

    private static void refuse(Map<String, String> given, String key, String why) {
        if (given.containsKey(key)) {
            throw new ConfigException(key + " " + why);
        }
    }

    static boolean isAddress(String address) {
        try {
            return address.startsWith("nsu=")
                    ? ExpandedNodeId.parse(address).isLocal()
                    : NodeId.parseSafe(address).isPresent();
        } catch (RuntimeException e) {
            return false;
        }
    }

    /** The policies that may be used, the preferred one first. */
    static List<SecurityPolicy> policies(PlantSettings settings) {
        if (!settings.isEncrypted()) {
            return List.of(SecurityPolicy.None);
        }
        return settings.getString(POLICY).equals("auto")
                ? List.of(
                        SecurityPolicy.Basic256Sha256,
                        SecurityPolicy.Aes256_Sha256_RsaPss,
                        SecurityPolicy.Aes128_Sha256_RsaOaep)
                : List.of(SecurityPolicy.valueOf(settings.getString(POLICY)));
    }

    static MessageSecurityMode mode(PlantSettings settings) {
        return switch (settings.getString("security")) {
            case "none" -> MessageSecurityMode.None;
            case "sign" -> MessageSecurityMode.Sign;
            default -> MessageSecurityMode.SignAndEncrypt;
        };
    }

    /** @throws ConfigException if the tag's keys for read-back are wrong */
    static Readback readback(Map<String, String> given, PlantSettings.Tag tag) {
        String start = "tag." + tag.name() + ".";
        String address = given.getOrDefault(start + "readback", tag.address()).strip();
        if (!address.equals("none") && !isAddress(address)) {
            throw new ConfigException(start + "readback must be a node's id, such as ns=2;s=Pump.Accepted, or none.");
        }
        double tolerance = (Double) ConfigDef.parseType(
                start + "tolerance", given.getOrDefault(start + "tolerance", "0"), ConfigDef.Type.DOUBLE);
        if (!Double.isFinite(tolerance) || tolerance < 0) {
            throw new ConfigException(start + "tolerance must be a number of 0 or more, in the tag's unit.");
        }
        return new Readback(address.equals("none") ? "" : address, tolerance * Math.abs(tag.factor()));
    }
}
