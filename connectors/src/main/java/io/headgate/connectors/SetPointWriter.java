package io.headgate.connectors;

import io.headgate.schemas.SetPoint;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.sink.SinkTask;
import org.jspecify.annotations.Nullable;

/**
 * The sinks' task. Records only update what stands. A timer writes it, so that a set-point takes effect at its own time.
 */
public final class SetPointWriter extends SinkTask {
    private final CurrentDecision current = new CurrentDecision();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "set-point-writer"));
    private PlantSettings settings;
    private Reconnecting plant;
    private BacklogCheck backlog;
    private LinkReporter reporter;
    private @Nullable Place place;

    /** Where the current decision's first and last records lie. */
    private record Place(TopicPartition partition, long first, long last) {}

    private final class FromKafka implements SetPointRounds.Decisions {
        @Override
        public Map<PlantSettings.Tag, SetPoint> due() {
            return inForce();
        }

        @Override
        public boolean isLatest() {
            Place known = place();
            return known != null && backlog.isLatest(known.partition, known.last);
        }
    }

    @SuppressWarnings("NullAway.Init") // Connect calls start before anything else.
    public SetPointWriter() {}

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A turn handles its own failures.
    public void start(Map<String, String> given) {
        settings = new PlantSettings(given, true);
        LinkState state = new LinkState(settings);
        SetPointRounds rounds = new SetPointRounds(settings, state);
        SetPointRounds.Decisions decisions = new FromKafka();
        plant = new Reconnecting(settings, state);
        reporter = new LinkReporter(settings, state);
        backlog = new BacklogCheck(settings);
        reporter.start();
        timer.scheduleWithFixedDelay(
                () -> plant.use(link -> rounds.turn(link, decisions)), 0, 100, TimeUnit.MILLISECONDS);
    }

    @Override
    public synchronized void put(Collection<SinkRecord> records) {
        for (SinkRecord record : records) {
            if (record.value() instanceof Struct value
                    && settings.getString("site").equals(value.getString("site"))) {
                boolean begins = current.take(Structs.toRecord(value, SetPoint.class));
                long offset = record.originalKafkaOffset();
                place = new Place(
                        new TopicPartition(record.originalTopic(), record.originalKafkaPartition()),
                        begins || place == null ? offset : place.first,
                        offset);
            }
        }
    }

    /** The current decision stays uncommitted, so that a restarted task reads it again. */
    @Override
    public synchronized Map<TopicPartition, OffsetAndMetadata> preCommit(
            Map<TopicPartition, OffsetAndMetadata> reached) {
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>(reached);
        if (place != null) {
            offsets.replace(place.partition, new OffsetAndMetadata(place.first));
        }
        return offsets;
    }

    private synchronized @Nullable Place place() {
        return place;
    }

    /** Nothing is in force for a task that has been stopped, so a round that is under way ends early. */
    private synchronized Map<PlantSettings.Tag, SetPoint> inForce() {
        Map<PlantSettings.Tag, SetPoint> setPoints = new LinkedHashMap<>();
        Instant now = Instant.now();
        if (!timer.isShutdown()) {
            settings.tags.forEach(
                    tag -> current.inForce(tag.name(), now).ifPresent(setPoint -> setPoints.put(tag, setPoint)));
        }
        return setPoints;
    }

    @Override
    @SuppressWarnings("RedundantNullCheck") // Connect also stops a task that failed to start.
    public void stop() {
        if (backlog != null) {
            timer.execute(plant::close);
            timer.execute(backlog::close);
        }
        timer.shutdown();
        if (reporter != null) {
            reporter.close();
        }
    }

    @Override
    public String version() {
        return PlantSettings.VERSION;
    }
}
