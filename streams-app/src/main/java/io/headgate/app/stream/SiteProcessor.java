package io.headgate.app.stream;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.site.loop.Event;
import io.headgate.app.site.loop.SiteController;
import io.headgate.app.site.state.Transition;
import io.headgate.app.stored.BatchedReading;
import io.headgate.app.stored.ReadingBatch;
import io.headgate.app.stored.SiteEvent;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.LinkReport;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SiteStatus;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import io.headgate.schemas.StoredAttachment;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.Stores;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives each site of a task its events and the time, and commits what comes of them with its state. */
final class SiteProcessor implements Processor<byte[], byte[], byte[], byte[]> {
    private static final Logger LOG = LoggerFactory.getLogger(SiteProcessor.class);
    private static final Duration BETWEEN_STATUSES = Duration.ofMinutes(1);
    private static final Duration TICK = Duration.ofSeconds(1);

    /** A plant is not taken over on the strength of a command that has waited longer. */
    private static final Duration LONGEST_HANDOVER = Duration.ofMinutes(15);

    /** How long a switch to advisory has to arrive by the usual way, in its place among the site's other commands. */
    private static final Duration LONGEST_HAND_BACK = Duration.ofSeconds(2);

    private final Cluster cluster;
    private final SiteKinds kinds;
    private final OutputListener listener;
    private final SeenInputs.Start start;
    private final Collection<SiteEvent> handBacks;
    private final boolean storesFiles;
    private final Map<String, SiteEvent> hurriedHandBacks = new HashMap<>();
    private final Map<String, SiteController> controllers = new HashMap<>();
    private final FaultReminders faultAlerts = new FaultReminders();
    private final FaultReminders faultLogs = new FaultReminders();

    /** When each site's status is next due. */
    private final Map<String, Instant> statusDue = new HashMap<>();

    private ProcessorContext<byte[], byte[]> context;
    private SiteStore store;
    private WaitingRoom waitingRoom;
    private Backlog backlog;
    private SeenInputs seen;

    @SuppressWarnings("NullAway.Init") // Streams calls init before anything else.
    private SiteProcessor(
            Cluster cluster,
            SiteKinds kinds,
            OutputListener listener,
            SeenInputs.Start start,
            Collection<SiteEvent> handBacks,
            boolean storesFiles) {
        this.storesFiles = storesFiles;
        this.start = start;
        this.handBacks = handBacks;
        this.cluster = cluster;
        this.kinds = kinds;
        this.listener = listener;
    }

    /**
     * The store is in memory, since its decoded form is too. The changelog is what persists.
     *
     * @param handBacks a view of each site's latest switch to advisory, which another thread keeps up to date
     * @param storesFiles whether the topic of attachments exists
     */
    static Topology topology(
            Cluster cluster,
            SiteKinds kinds,
            OutputListener listener,
            SeenInputs.Start start,
            Collection<SiteEvent> handBacks,
            boolean storesFiles) {
        Topology topology = new Topology()
                .addSource("events", cluster.siteEvents())
                .addProcessor(
                        "site",
                        () -> new SiteProcessor(cluster, kinds, listener, start, handBacks, storesFiles),
                        "events")
                .addStateStore(
                        Stores.keyValueStoreBuilder(
                                        Stores.inMemoryKeyValueStore(SiteStore.NAME),
                                        Serdes.String(),
                                        Serdes.ByteArray())
                                .withCachingEnabled(),
                        "site");
        Stream.of(
                        Topic.SOLVE_REQUESTS,
                        Topic.SET_POINTS,
                        Topic.SCHEDULES,
                        Topic.KPIS,
                        Topic.ALERTS,
                        Topic.STATUS,
                        Topic.DEAD_LETTERS,
                        Topic.ATTACHMENTS,
                        Topic.DEMAND_FORECASTS)
                .forEach(topic -> topology.addSink(cluster.name(topic), cluster.name(topic), "site"));
        cluster.jsonCopies().copied().stream()
                .map(cluster.jsonCopies()::name)
                .forEach(name -> topology.addSink(name, name, "site"));
        return topology;
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> taskContext) {
        context = taskContext;
        store = new SiteStore(context.getStateStore(SiteStore.NAME));
        waitingRoom = new WaitingRoom(store);
        backlog = new Backlog(wall());
        seen = new SeenInputs(store, start);
        context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, millis -> tick(Instant.ofEpochMilli(millis)));
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        SpecificRecord stored;
        try {
            stored = StoredFormat.decode(requireNonNullElse(record.value(), new byte[0]));
        } catch (SerializationException e) {
            setAside(record, String.valueOf(e.getMessage()));
            return;
        }
        Instant forwardedAt = Instant.ofEpochMilli(record.timestamp());
        if (stored instanceof ReadingBatch batch) {
            batch.getReadings().forEach(reading -> take(batch, reading, forwardedAt));
        } else if (stored instanceof SiteEvent event) {
            take(event, forwardedAt);
        } else {
            setAside(record, "The value is no site event. Only Headgate may write to this topic.");
        }
        store.writeTags();
    }

    private void take(SiteEvent event, Instant forwardedAt) {
        if (seen.includes(event, forwardedAt)) {
            return;
        }
        deliver(event, backlog.includes(event.getReceivedAt(), wall()));
        seen.add(event);
        // A reading that comes again changes nothing, so its mark can wait for the next tick.
        if (!event.getTopic().equals(cluster.name(Topic.SENSOR_READINGS))) {
            seen.save();
        }
    }

    /** Each reading is a step of its own, so where a batch is cut changes nothing. */
    private void take(ReadingBatch batch, BatchedReading reading, Instant forwardedAt) {
        SiteEvent place = SiteEvents.placeOf(batch, reading);
        if (!store.isDefined(place.getSite())) {
            take(SiteEvents.eventOf(batch, reading), forwardedAt);
        } else if (!seen.includes(place, forwardedAt)) {
            Instant wall = wall();
            Instant receivedAt = place.getReceivedAt();
            step(
                            place.getSite(),
                            new Event.Received(
                                    SiteEvents.readingOf(reading),
                                    wall,
                                    backlog.includes(receivedAt, wall),
                                    receivedAt))
                    .ifPresent(fault -> setAside(SiteEvents.eventOf(batch, reading), fault));
            seen.add(place);
        }
    }

    private void deliver(SiteEvent event, boolean inBacklog) {
        String site = event.getSite();
        if (event.getPayload() == null) {
            step(site, new Event.Removed(wall()));
            publishStatus(site);
            statusDue.remove(site);
            controllers.remove(site);
            listener.released(site);
            return;
        }
        SpecificRecord input = StoredFormat.decode(event.getPayload());
        if (input instanceof OperatorCommand command
                && command.getMode() == Mode.AUTOMATIC
                && event.getReceivedAt().plus(LONGEST_HANDOVER).isBefore(wall())) {
            setAside(
                    event,
                    "This switch to automatic has waited since " + event.getReceivedAt()
                            + ". Send it again if it is still wanted.");
        } else if (input instanceof SiteDefinition || store.isDefined(site)) {
            step(site, new Event.Received(input, wall(), inBacklog, event.getReceivedAt()))
                    .ifPresent(fault -> setAside(event, fault));
            if (input instanceof SiteDefinition && store.isDefined(site)) {
                // As a backlog: the next tick decides, on all of them together.
                waitingRoom.takeFor(site).forEach(waiting -> deliver(waiting, true));
            } else if (!store.isDefined(site)) {
                controllers.remove(site);
            }
        } else if (!(input instanceof SolveResult || input instanceof LinkReport)
                && !waitingRoom.admit(event, wall())) {
            setAsideUnknown(event);
        }
    }

    private void hurryHandBacks(Instant wall) {
        for (SiteEvent event : handBacks) {
            if (store.isDefined(event.getSite())
                    && !seen.includes(event, Instant.MAX)
                    && Duration.between(event.getReceivedAt(), wall).abs().compareTo(LONGEST_HAND_BACK) > 0
                    && !event.equals(hurriedHandBacks.put(event.getSite(), event))) {
                deliver(event, false);
            }
        }
    }

    private void tick(Instant wall) {
        seen.save();
        hurryHandBacks(wall);
        if (!backlog.lasts(wall)) {
            waitingRoom.takeExpired(wall).forEach(this::setAsideUnknown);
            for (String site : store.definedSites()) {
                step(site, new Event.Tick(wall));
                if (!statusDue.getOrDefault(site, Instant.MIN).isAfter(wall)) {
                    publishStatus(site);
                }
            }
        }
        store.writeTags();
    }

    /** A fault in one site's code changes nothing and stops no other site. Returns the fault, if there was one. */
    private Optional<String> step(String site, Event event) {
        Runnable save;
        List<SpecificRecord> outputs = new ArrayList<>();
        List<byte[]> encoded = new ArrayList<>();
        try {
            Transition transition = controllers
                    .computeIfAbsent(site, id -> new SiteController(id, kinds))
                    .step(store.stateOf(site), event);
            if (!transition.faults().isEmpty() && faultLogs.isDue(site, wall())) {
                LOG.error(
                        "A part of site {} failed, and was undone",
                        Wording.quote(site),
                        transition.faults().get(0));
            }

            for (SpecificRecord output : transition.outputs()) {
                if (!storesFiles && output instanceof StoredAttachment) {
                    refuseFiles(site);
                    return Optional.empty();
                }
                outputs.addAll(output instanceof SolveRequest request ? RequestParts.split(request) : List.of(output));
            }
            save = store.prepare(site, transition.changes());
            outputs.forEach(output -> encoded.add(encode(output)));
        } catch (RuntimeException e) {
            if (Cluster.isPassing(e)) {
                throw e;
            }
            return Optional.of(report(site, e));
        }
        save.run();
        if (!outputs.isEmpty()) {
            announce(site, outputs, encoded);
        }
        return Optional.empty();
    }

    private void announce(String site, List<SpecificRecord> outputs, List<byte[]> encoded) {
        for (int i = 0; i < outputs.size(); i++) {
            forward(outputs.get(i), encoded.get(i));
        }
        if (outputs.stream().anyMatch(SetPoint.class::isInstance)) {
            publishStatus(site);
        } else if (outputs.stream().anyMatch(Alert.class::isInstance)) {
            statusDue.remove(site);
        }
    }

    /** Writing to a topic that is not there would hold up every site of the task. */
    private void refuseFiles(String site) {
        String message = "The site file was not taken, because it names a file and there is no topic "
                + cluster.name(Topic.ATTACHMENTS)
                + ". Have it made as \"headgate topics\" prints it, restart Headgate, and send the site again.";
        publish(new Alert(site, wall(), "site-refused", "", Severity.WARNING, AlertState.NOTICE, message));
    }

    private void publishStatus(String site) {
        statusDue.put(site, wall().plus(BETWEEN_STATUSES));
        SiteStatus status;
        byte[] bytes;
        try {
            status = controllers
                    .computeIfAbsent(site, id -> new SiteController(id, kinds))
                    .status(store.stateOf(site), wall());
            bytes = encode(status);
        } catch (RuntimeException e) {
            if (Cluster.isPassing(e)) {
                throw e;
            }
            report(site, e);
            return;
        }
        forward(status, bytes);
    }

    private byte[] encode(SpecificRecord output) {
        byte[] bytes = cluster.encode(output);
        if (bytes.length > Cluster.MAX_VALUE_BYTES) {
            throw new IllegalStateException("a " + output.getSchema().getName() + " would not fit a Kafka record");
        }
        return bytes;
    }

    private String report(String site, RuntimeException fault) {
        String message =
                "The site's controller failed, and the event was not applied: " + fault + ". Please report it.";
        if (faultAlerts.isDue(site, wall())) {
            LOG.error("Site {} failed", Wording.quote(site), fault);
            publish(new Alert(site, wall(), "internal-error", "", Severity.CRITICAL, AlertState.NOTICE, message));
        }
        return message;
    }

    private void setAside(Record<byte[], byte[]> record, String cause) {
        publish(DeadLetters.of(DeadLetters.asRead(context.recordMetadata().orElseThrow(), record), cause));
    }

    private void setAsideUnknown(SiteEvent event) {
        setAside(
                event,
                "There is no site " + Wording.quote(event.getSite())
                        + ". Check the id, or add the site and send the record again.");
    }

    private void setAside(SiteEvent event, String cause) {
        byte[] value = cluster.encode(StoredFormat.decode(event.getPayload()));
        publish(DeadLetters.of(DeadLetters.asRead(event, value), cause));
    }

    private void publish(SpecificRecord output) {
        forward(output, cluster.encode(output));
    }

    private void forward(SpecificRecord output, byte[] bytes) {
        context.forward(
                new Record<>(Cluster.keyOf(output), bytes, context.currentSystemTimeMs()),
                cluster.name(Topic.of(output)));
        cluster.jsonCopies()
                .of(output)
                .ifPresent(copy -> context.forward(
                        new Record<>(copy.key(), copy.value(), context.currentSystemTimeMs()), copy.topic()));
        listener.published(output);
    }

    private Instant wall() {
        return Instant.ofEpochMilli(context.currentSystemTimeMs());
    }

    @Override
    public void close() {
        controllers.keySet().forEach(listener::released);
    }
}
