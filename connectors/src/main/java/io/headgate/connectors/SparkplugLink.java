package io.headgate.connectors;

import io.headgate.schemas.Quality;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Supplier;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;

/** Sparkplug B, as a host application that is not the primary one. The link's lock guards the nodes and the values. */
final class SparkplugLink implements PlantLink {
    private static final Set<String> FROM_NODES = Set.of("NBIRTH", "NDATA", "NDEATH", "DBIRTH", "DDATA", "DDEATH");

    private final MqttKeys keys;
    private final boolean reads;
    private final boolean confirms;
    private final FreshValues values;
    private final MessageClocks clocks = new MessageClocks();
    private final Map<String, SparkplugNode> nodes = new LinkedHashMap<>();
    private final Map<String, PlantSettings.Tag> tagsByAddress = new HashMap<>();
    private final DeviceConfirmation confirmation;
    private final MqttSession session;
    private boolean heartbeatBit;

    /** The parts of a topic on which an edge node publishes. */
    private record Origin(String kind, String nodeId, String device) {
        static Optional<Origin> of(String topic) {
            String[] parts = topic.split("/", -1);
            return (parts.length == 4 || parts.length == 5) && FROM_NODES.contains(parts[2])
                    ? Optional.of(new Origin(parts[2], parts[1] + "/" + parts[3], parts.length == 5 ? parts[4] : ""))
                    : Optional.empty();
        }
    }

    SparkplugLink(PlantSettings settings, boolean reads) throws IOException, GeneralSecurityException {
        this.reads = reads;
        keys = new MqttKeys(settings);
        confirms = !settings.getString("write.confirm").equals("none");
        values = new FreshValues(settings.interval(), reads || keys.isTrial());
        confirmation = new DeviceConfirmation(keys);
        for (PlantSettings.Tag tag : settings.tags) {
            tagsByAddress.put(tag.address(), tag);
            watch(tag.address());
            watch(keys.readAddress(tag)).add(tag);
        }
        if (!settings.getString("heartbeat.address").isEmpty()) {
            watch(settings.getString("heartbeat.address"));
        }
        session = new MqttSession(settings, this::hear);
        try {
            for (SparkplugNode node : nodes.values()) {
                subscribe(node);
            }
        } catch (IOException | RuntimeException e) {
            session.close();
            throw e;
        }
    }

    private List<PlantSettings.Tag> watch(String address) {
        SparkplugAddress metric = SparkplugAddress.of(address);
        return nodes.computeIfAbsent(
                        metric.nodeId(), id -> new SparkplugNode(metric, values, clocks, keys, MqttSession.now()))
                .watch(metric);
    }

    private void subscribe(SparkplugNode node) throws IOException {
        String filter = node.address.nodeFilter();
        if (!session.subscribe(filter)) {
            synchronized (this) {
                node.lose(
                        Quality.BAD,
                        "The broker refuses a subscription to " + filter + ". Let this user read it in its ACL.",
                        MqttSession.now());
            }
        }
    }

    /** Sparkplug retains nothing, and a birth that a broker has retained all the same may be that of a dead node. */
    private synchronized void hear(MqttSession.Message message) {
        Origin.of(message.topic()).filter(origin -> !message.retained()).ifPresent(origin -> {
            SparkplugNode node = nodes.get(origin.nodeId);
            if (node != null && message.topic().startsWith(SparkplugAddress.NAMESPACE + "/")) {
                node.hear(origin.kind, origin.device, message);
            }
        });
    }

    private synchronized <T> T locked(Supplier<T> question) {
        return question.get();
    }

    @Override
    public List<Sample> read() throws IOException {
        for (SparkplugNode node : nodes.values()) {
            // A sink asks only when it has something to write, so that it publishes nothing while its site advises.
            if (reads && session.isSound()) {
                askForRebirthIfDue(node);
            }
        }
        List<Sample> taken = take();
        if (taken.isEmpty()) {
            session.requireSound();
        }
        return taken;
    }

    /** A good value stands only while its node and its device live, since each death replaces it. */
    private synchronized List<Sample> take() {
        if (session.isSound()) {
            Instant now = MqttSession.now();
            nodes.values().forEach(node -> node.explainMissingValues(now));
            values.repeat(tag -> true, now);
        }
        return values.take();
    }

    private boolean askForRebirthIfDue(SparkplugNode node) throws IOException {
        boolean due = locked(() -> node.takeRebirthTurn(MqttSession.now()));
        if (due) {
            session.publish(node.address.nodeCommandTopic(), SparkplugPayloads.rebirthRequest(MqttSession.now()));
        }
        return due;
    }

    @Override
    public void write(String address, double value, Instant validUntil) throws IOException {
        SparkplugMetric metric = writable(address);
        PlantSettings.Tag tag = tagsByAddress.get(address);
        if (tag == null) {
            send(address, metric, value, ownReadBack(address), 0);
            return;
        }
        awaitBirth(SparkplugAddress.of(keys.readAddress(tag)));
        String readBack =
                keys.readBack(tag).isEmpty() && !keys.forgoesReadBack(tag) ? ownReadBack(address) : keys.readBack(tag);
        send(address, metric, value, readBack, keys.tolerance(tag));
    }

    /** A Boolean is set to the opposite of what the device shows, so that a beat that was lost leaves no pause. */
    @Override
    public void beat(String address, int count, Instant validUntil) throws IOException {
        SparkplugMetric metric = writable(address);
        if (metric.type() == DataType.Boolean) {
            heartbeatBit = !report(address)
                    .filter(shown -> confirms)
                    .map(shown -> shown.value() > 0)
                    .orElse(heartbeatBit);
            send(address, metric, heartbeatBit ? 1 : 0, ownReadBack(address), 0);
        } else {
            send(address, metric, metric.wrap(count), ownReadBack(address), 0);
        }
    }

    /** A metric is its own read-back, unless the settings ask for no confirmation. */
    private String ownReadBack(String address) {
        return confirms ? address : "";
    }

    private SparkplugMetric writable(String address) throws IOException {
        SparkplugAddress target = SparkplugAddress.of(address);
        awaitBirth(target);
        synchronized (this) {
            SparkplugNode node = nodeOf(target);
            Optional<String> obstacle = obstacle(node, target);
            if (obstacle.isPresent()) {
                throw new WriteRefusedException(address + " was not written. " + obstacle.get());
            }
            return node.metric(target.device(), target.metric()).orElseThrow();
        }
    }

    /** Waits only while a birth is on its way, so that a dead node does not hold up the others. */
    private void awaitBirth(SparkplugAddress target) throws IOException {
        session.requireSound();
        SparkplugNode node = nodeOf(target);
        if (askForRebirthIfDue(node) && !locked(node::isOffline)) {
            session.waitUntil(() -> locked(() -> node.isBorn(SparkplugNode.ITSELF)), keys.millis("confirm.timeout.ms"));
        }
        session.waitUntil(
                () -> locked(() ->
                        !node.isBorn(SparkplugNode.ITSELF) || !node.awaitsBirth(target.device(), MqttSession.now())),
                PATIENCE);
    }

    /** The specification has commands sent at most once and not retained, so only the device's report confirms one. */
    private void send(String address, SparkplugMetric metric, double value, String readBack, double tolerance)
            throws IOException {
        Payload.Metric command = metric.command(value);
        session.publish(
                SparkplugAddress.of(address).commandTopic(), SparkplugPayloads.command(command, MqttSession.now()));
        if (!readBack.isEmpty()) {
            double sent = metric.valueIn(command);
            double allowed = metric.type() == DataType.Boolean ? 0 : tolerance;
            confirmation.await(
                    session,
                    address,
                    sent,
                    shown -> Math.abs(shown - sent) <= allowed,
                    readBack.equals(address) ? "the device" : readBack,
                    () -> report(readBack));
        }
    }

    private synchronized Optional<DeviceConfirmation.Report> report(String address) {
        SparkplugAddress metric = SparkplugAddress.of(address);
        return nodeOf(metric).report(metric.device(), metric.metric());
    }

    private SparkplugNode nodeOf(SparkplugAddress metric) {
        return Objects.requireNonNull(nodes.get(metric.nodeId()), "The settings name no such edge node.");
    }

    private static Optional<String> obstacle(SparkplugNode node, SparkplugAddress target) {
        return node.absence(target.device(), target.metric())
                .or(() -> node.metric(target.device(), target.metric()).flatMap(SparkplugMetric::writeObstacle));
    }

    /** Where the first write would ask for the birth, the lack of one is no obstacle yet. */
    @Override
    public synchronized Optional<String> writeObstacle(String address) {
        SparkplugAddress target = SparkplugAddress.of(address);
        SparkplugNode node = nodeOf(target);
        return keys.mayAskForRebirth() && node.awaitsBirth(target.device(), MqttSession.now())
                ? Optional.empty()
                : obstacle(node, target);
    }

    /** Lists the metrics of the births that are known, and whatever else speaks within two seconds. */
    @Override
    public List<String> browse(int most) throws IOException {
        ConcurrentSkipListMap<String, String> found = new ConcurrentSkipListMap<>();
        session.survey(
                SparkplugAddress.NAMESPACE + "/#",
                message -> Origin.of(message.topic()).ifPresent(origin -> {
                    found.putAll(offeredBy(origin, message.payload()));
                    while (found.size() > Math.max(0, most)) {
                        found.pollLastEntry();
                    }
                }));
        synchronized (this) {
            nodes.values().forEach(node -> found.putAll(node.offered()));
        }
        return found.entrySet().stream()
                .limit(Math.max(0, most))
                .map(one -> Payloads.printable(one.getKey() + "  " + one.getValue()))
                .toList();
    }

    private static Map<String, String> offeredBy(Origin origin, byte[] bytes) {
        String start = origin.nodeId + "/" + origin.device + "/";
        Map<String, String> types = new HashMap<>();
        try {
            for (SparkplugMetric metric : new SparkplugBirth(SparkplugPayloads.decode(bytes)).metrics()) {
                types.put(
                        start + metric.name(),
                        metric.name().isEmpty()
                                ? "sends aliases, which only its birth explains"
                                : metric.type().name());
            }
        } catch (IOException e) {
            types.put(start, "is not Sparkplug B");
        }
        return types;
    }

    @Override
    public synchronized Optional<String> warning() {
        return nodes.values().stream()
                .flatMap(node -> node.trialWarning().stream())
                .findFirst()
                .or(clocks::warning);
    }

    @Override
    public void close() {
        session.close();
    }
}
