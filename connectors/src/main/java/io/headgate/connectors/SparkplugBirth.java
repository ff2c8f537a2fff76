package io.headgate.connectors;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;

/** The metrics that one birth declares, and their latest reports. A member of a template is named like a metric in a folder. */
final class SparkplugBirth {
    private final Map<String, SparkplugMetric> byName = new LinkedHashMap<>();
    private final Map<Long, SparkplugMetric> byAlias = new HashMap<>();
    private final Map<String, DeviceConfirmation.Report> reports = new HashMap<>();

    SparkplugBirth(Payload birth) {
        declare("", birth.getMetricsList());
    }

    /** The parser's limit on nesting bounds the depth. */
    private void declare(String folder, List<Payload.Metric> metrics) {
        for (Payload.Metric metric : metrics) {
            SparkplugMetric declared = SparkplugMetric.declared(folder + metric.getName(), metric, !folder.isEmpty());
            byName.put(declared.name(), declared);
            declared.alias().ifPresent(alias -> byAlias.put(alias, declared));
            if (!metric.getTemplateValue().getIsDefinition()) {
                declare(declared.name() + "/", metric.getTemplateValue().getMetricsList());
            }
        }
    }

    Optional<SparkplugMetric> metric(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    void note(SparkplugMetric metric, DeviceConfirmation.Report report) {
        reports.put(metric.name(), report);
    }

    Optional<DeviceConfirmation.Report> report(String name) {
        return Optional.ofNullable(reports.get(name));
    }

    Collection<SparkplugMetric> metrics() {
        return byName.values();
    }

    /** Pairs each metric of a message with its declaration. Returns false if one has none. */
    boolean resolve(Payload message, BiConsumer<SparkplugMetric, Payload.Metric> taker) {
        return resolve("", message.getMetricsList(), taker);
    }

    private boolean resolve(
            String folder, List<Payload.Metric> metrics, BiConsumer<SparkplugMetric, Payload.Metric> taker) {
        boolean allKnown = true;
        for (Payload.Metric metric : metrics) {
            SparkplugMetric declared = metric.getName().isEmpty() && metric.hasAlias()
                    ? byAlias.get(metric.getAlias())
                    : byName.get(folder + metric.getName());
            if (declared == null) {
                allKnown = false;
                continue;
            }
            taker.accept(declared, metric);
            if (!metric.getTemplateValue().getIsDefinition()) {
                List<Payload.Metric> members = metric.getTemplateValue().getMetricsList().stream()
                        .map(member -> inheriting(member, metric))
                        .toList();
                allKnown &= resolve(declared.name() + "/", members, taker);
            }
        }
        return allKnown;
    }

    private static Payload.Metric inheriting(Payload.Metric member, Payload.Metric template) {
        Payload.Metric.Builder whole =
                member.toBuilder().setIsHistorical(member.getIsHistorical() || template.getIsHistorical());
        if (!member.hasTimestamp() && template.hasTimestamp()) {
            whole.setTimestamp(template.getTimestamp());
        }
        return whole.build();
    }
}
