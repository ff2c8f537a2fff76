package io.headgate.connectors;

import io.headgate.connectors.PlantLink.Sample;
import io.headgate.schemas.Quality;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;
import org.jspecify.annotations.Nullable;

/**
 * Follows one edge node's session: its births, deaths and sequence numbers. Values stand only within an unbroken run of
 * messages from a birth, since a lost message may have changed a value or an alias. The caller keeps it to one thread
 * at a time.
 */
final class SparkplugNode {
    /** The device id under which the node's own metrics are kept. */
    static final String ITSELF = "";

    private static final int SEQUENCE_PERIOD = 256;
    private static final Duration BIRTH_WAIT = Duration.ofSeconds(2);
    private static final Duration SHORTEST_REQUEST_GAP = Duration.ofSeconds(5);
    private static final Duration LONGEST_REQUEST_GAP = Duration.ofMinutes(1);

    final SparkplugAddress address;

    private final FreshValues values;
    private final MessageClocks clocks;
    private final MqttKeys keys;
    /** The tags by device and then by metric. Only the births of these devices are kept. */
    private final Map<String, Map<String, List<PlantSettings.Tag>>> tags = new LinkedHashMap<>();

    private final Map<String, SparkplugBirth> births = new LinkedHashMap<>();
    private final Set<String> deadDevices = new HashSet<>();
    private OptionalLong sessionNumber = OptionalLong.empty();
    private long nextSequence;
    private MqttSession.@Nullable Message previous;
    /** Why the node has no birth, once it has had one or has died. */
    private @Nullable String loss;

    private boolean offline;
    private Instant birthsDue;
    private boolean wantsRebirth = true;
    private Instant askedAt = Instant.MIN;
    private Duration requestGap = SHORTEST_REQUEST_GAP;

    SparkplugNode(SparkplugAddress address, FreshValues values, MessageClocks clocks, MqttKeys keys, Instant now) {
        this.address = address;
        this.values = values;
        this.clocks = clocks;
        this.keys = keys;
        tags.put(ITSELF, new HashMap<>());
        birthsDue = now.plus(BIRTH_WAIT);
    }

    /** Keeps the births of a metric's device. Returns the tags that read the metric, to be added to. */
    List<PlantSettings.Tag> watch(SparkplugAddress metric) {
        return tags.computeIfAbsent(metric.device(), key -> new HashMap<>())
                .computeIfAbsent(metric.metric(), key -> new ArrayList<>());
    }

    void hear(String kind, String device, MqttSession.Message message) {
        // Overlapping subscriptions can bring a message twice.
        if (previous != null
                && previous.topic().equals(message.topic())
                && Arrays.equals(previous.payload(), message.payload())
                && (!kind.equals("NBIRTH") || births.containsKey(ITSELF))) {
            return;
        }
        previous = message;
        Instant now = message.received();
        Payload payload;
        try {
            payload = SparkplugPayloads.decode(message.payload());
        } catch (IOException e) {
            lose(
                    Quality.BAD,
                    "A message on " + message.topic() + " is not Sparkplug B. Check what publishes there.",
                    now);
            return;
        }
        if (kind.equals("NDEATH")) {
            takeNodeDeath(payload, now);
            return;
        }
        if (payload.hasTimestamp()
                && !keys.usesReceiptTime()
                && payload.getMetricsList().stream().noneMatch(Payload.Metric::getIsHistorical)) {
            clocks.note("the edge node " + address.nodeId(), Instant.ofEpochMilli(payload.getTimestamp()), now);
        }
        if (kind.equals("NBIRTH")) {
            takeNodeBirth(payload, now);
        } else if (continuesSequence(payload, now) && tags.containsKey(device)) {
            switch (kind) {
                case "DBIRTH" -> takeBirth(device, payload, now);
                case "DDEATH" -> takeDeviceDeath(device, now);
                default -> takeData(device, payload, now);
            }
        }
    }

    private boolean continuesSequence(Payload payload, Instant now) {
        if (!births.containsKey(ITSELF)) {
            return false;
        }
        if (payload.hasSeq() && payload.getSeq() == nextSequence) {
            nextSequence = (nextSequence + 1) % SEQUENCE_PERIOD;
            return true;
        }
        lose(
                Quality.UNCERTAIN,
                "Messages of the edge node " + address.nodeId() + " were lost: number " + payload.getSeq()
                        + " came where " + nextSequence + " was due. Its values count again from its next birth. If "
                        + "this goes on, check that the broker's ACL lets this user read all its devices.",
                now);
        return false;
    }

    private void takeNodeBirth(Payload payload, Instant now) {
        births.clear();
        deadDevices.clear();
        tags.keySet().stream().flatMap(this::tagsOf).forEach(values::forget);
        sessionNumber = SparkplugPayloads.sessionNumber(payload);
        nextSequence = (payload.getSeq() + 1) % SEQUENCE_PERIOD;
        birthsDue = now.plus(BIRTH_WAIT);
        loss = null;
        offline = false;
        wantsRebirth = false;
        requestGap = SHORTEST_REQUEST_GAP;
        takeBirth(ITSELF, payload, now);
    }

    /** The last will of an earlier session can come after the birth of the next. */
    private void takeNodeDeath(Payload payload, Instant now) {
        OptionalLong ended = SparkplugPayloads.sessionNumber(payload);
        if (ended.isEmpty() || sessionNumber.isEmpty() || ended.equals(sessionNumber)) {
            lose(
                    Quality.BAD,
                    "The edge node " + address.nodeId() + " is offline. Check its power and its network.",
                    now);
        }
    }

    private void takeBirth(String device, Payload payload, Instant now) {
        births.put(device, new SparkplugBirth(payload));
        deadDevices.remove(device);
        tagsOf(device).forEach(values::forget);
        takeData(device, payload, now);
    }

    private void takeDeviceDeath(String device, Instant now) {
        if (!device.equals(ITSELF)) {
            births.remove(device);
            deadDevices.add(device);
            tagsOf(device).forEach(tag -> values.reportBad(tag, absenceOf(device), now));
        }
    }

    private void takeData(String device, Payload payload, Instant now) {
        SparkplugBirth birth = births.get(device);
        if (birth == null) {
            wantsRebirth = true;
            return;
        }
        Map<String, List<PlantSettings.Tag>> watched = tags.getOrDefault(device, Map.of());
        wantsRebirth |= !birth.resolve(payload, (declared, metric) -> {
            List<PlantSettings.Tag> readers = watched.get(declared.name());
            if (readers == null || !SparkplugMetric.isReading(metric)) {
                return;
            }
            DeviceConfirmation.Report report = declared.reportIn(metric);
            Instant time = timeOf(metric, payload, now);
            if (!metric.getIsHistorical()) {
                birth.note(declared, report);
                readers.forEach(tag -> values.report(report.of(tag, time), now));
            } else if (metric.hasTimestamp() && time.isBefore(now)) {
                // A historical value counts only at its own time, and never stands for the present.
                readers.forEach(tag -> values.pass(report.of(tag, time)));
            }
        });
    }

    private Instant timeOf(Payload.Metric metric, Payload payload, Instant now) {
        return keys.usesReceiptTime() || !(metric.hasTimestamp() || payload.hasTimestamp())
                ? now
                : Instant.ofEpochMilli(metric.hasTimestamp() ? metric.getTimestamp() : payload.getTimestamp());
    }

    /** Ends the session, so that nothing of it counts until the next birth. */
    void lose(Quality quality, String problem, Instant now) {
        births.clear();
        deadDevices.clear();
        sessionNumber = OptionalLong.empty();
        loss = problem;
        offline = quality == Quality.BAD;
        wantsRebirth = true;
        tags.keySet().stream()
                .flatMap(this::tagsOf)
                .forEach(tag -> values.report(new Sample(tag, now, Double.NaN, quality, problem), now));
    }

    /** Once the births have had time to come, says why each tag that has no value has none. */
    void explainMissingValues(Instant now) {
        // A trial listens until each tag has a sample, and should go on listening for a birth.
        if (now.isBefore(birthsDue) || (keys.isTrial() && isUnheard())) {
            return;
        }
        tags.forEach((device, byMetric) -> byMetric.forEach((metric, readers) -> readers.stream()
                .filter(tag -> values.standing(tag).isEmpty())
                .forEach(tag -> values.reportBad(
                        tag,
                        absence(device, metric)
                                .orElse("The metric " + metric + " has had no present value. Check the instrument."),
                        now))));
    }

    private boolean isUnheard() {
        return loss == null && !isBorn(ITSELF);
    }

    Optional<String> trialWarning() {
        return keys.isTrial() && isUnheard() ? Optional.of(absenceOf(ITSELF)) : Optional.empty();
    }

    private Stream<PlantSettings.Tag> tagsOf(String device) {
        return tags.getOrDefault(device, Map.of()).values().stream().flatMap(List::stream);
    }

    Optional<SparkplugMetric> metric(String device, String name) {
        return Optional.ofNullable(births.get(device)).flatMap(birth -> birth.metric(name));
    }

    Optional<DeviceConfirmation.Report> report(String device, String name) {
        return Optional.ofNullable(births.get(device)).flatMap(birth -> birth.report(name));
    }

    /** Whether the node died or cannot be read, as against not having been heard or having lost messages. */
    boolean isOffline() {
        return offline;
    }

    /** Whether a device has no birth although nothing is known against it, so that one may yet come. */
    boolean awaitsBirth(String device, Instant now) {
        return births.containsKey(ITSELF)
                ? !births.containsKey(device) && !deadDevices.contains(device) && now.isBefore(birthsDue)
                : !offline;
    }

    boolean isBorn(String device) {
        return births.containsKey(device);
    }

    /** Why a metric is not there, with the remedy. */
    Optional<String> absence(String device, String metric) {
        if (!isBorn(device)) {
            return Optional.of(absenceOf(device));
        }
        return metric(device, metric).isPresent()
                ? Optional.empty()
                : Optional.of("The birth of " + address.nodeId() + (device.isEmpty() ? "" : "/" + device)
                        + " has no metric named " + metric + ". Check the tag's address, and its capitals.");
    }

    private String absenceOf(String device) {
        if (loss != null) {
            return loss;
        }
        if (!isBorn(ITSELF)) {
            return "No birth of the edge node " + address.nodeId() + " has been heard"
                    + (keys.mayAskForRebirth()
                            ? ". Check its ids, that it is online, and that the broker's ACL lets this user publish to "
                                    + address.nodeCommandTopic() + "."
                            : ", and only a running connector with sparkplug.rebirth=true asks for one. Check its "
                                    + "ids, and have it send its births again.");
        }
        return "The device " + address.nodeId() + "/" + device
                + (deadDevices.contains(device)
                        ? " is offline. Check the edge node's link to it."
                        : " has had no birth. Check its id, and the edge node's link to it.");
    }

    /** Whether to ask for a rebirth now. Requests that go unanswered come less and less often. */
    boolean takeRebirthTurn(Instant now) {
        if (!wantsRebirth || !keys.mayAskForRebirth() || now.isBefore(askedAt.plus(requestGap))) {
            return false;
        }
        if (!askedAt.equals(Instant.MIN)) {
            Duration doubled = requestGap.multipliedBy(2);
            requestGap = doubled.compareTo(LONGEST_REQUEST_GAP) < 0 ? doubled : LONGEST_REQUEST_GAP;
        }
        askedAt = now;
        return true;
    }

    /** The address and type of each metric of the devices that are watched. */
    Map<String, String> offered() {
        Map<String, String> types = new HashMap<>();
        births.forEach((device, birth) -> birth.metrics()
                .forEach(metric -> types.put(
                        address.nodeId() + "/" + device + "/" + metric.name(),
                        metric.type().name())));
        return types;
    }
}
