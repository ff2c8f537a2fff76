package io.headgate.connectors;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;

/** A metric, written GROUP/NODE/DEVICE/METRIC. The device is empty for a metric of the edge node itself. */
record SparkplugAddress(String group, String node, String device, String metric) {
    static final String NAMESPACE = "spBv1.0";

    /** Ids have no slash, so the name of a metric may have any number. */
    private static final Pattern FORM = Pattern.compile("([^/+#]+)/([^/+#]+)/([^/+#]*)/(.+)");

    static SparkplugAddress parse(String key, String address) {
        Matcher parts = FORM.matcher(address);
        if (!parts.matches() || address.startsWith(NAMESPACE + "/")) {
            throw new ConfigException(key + " is \"" + address + "\", but must be GROUP/NODE/DEVICE/METRIC, such as "
                    + "Water/Hill/PLC/Tank/Level, or GROUP/NODE//METRIC for a metric of the edge node.");
        }
        return new SparkplugAddress(parts.group(1), parts.group(2), parts.group(3), parts.group(4));
    }

    static SparkplugAddress of(String address) {
        return parse("An address", address);
    }

    /** GROUP/NODE. */
    String nodeId() {
        return group + "/" + node;
    }

    /** Matches every message of the node and its devices, since they share one run of sequence numbers. */
    String nodeFilter() {
        return NAMESPACE + "/" + group + "/+/" + node + "/#";
    }

    String nodeCommandTopic() {
        return NAMESPACE + "/" + group + "/NCMD/" + node;
    }

    String commandTopic() {
        return device.isEmpty() ? nodeCommandTopic() : NAMESPACE + "/" + group + "/DCMD/" + node + "/" + device;
    }
}
