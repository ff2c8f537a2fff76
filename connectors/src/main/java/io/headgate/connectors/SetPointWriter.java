package io.headgate.connectors;

import io.headgate.schemas.SetPoint;
import java.io.IOException;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.sink.SinkTask;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The sinks' task. Records only update what stands. A timer writes it, when it changes and again with each heartbeat, so
 * that a set-point takes effect at its own time and a restarted server gets it back.
 */
public final class SetPointWriter extends SinkTask {
    private static final Logger LOG = LoggerFactory.getLogger(SetPointWriter.class);
    /** It fits any register. */
    private static final int HEARTBEAT_PERIOD = 30_000;

    private final CurrentDecision current = new CurrentDecision();
    private final Map<String, SetPoint> written = new HashMap<>();
    private final Map<String, Long> refused = new HashMap<>();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "set-point-writer"));
    private PlantSettings settings;
    private Reconnecting plant;
    private BacklogCheck backlog;
    private @Nullable Place place;
    private Instant nextBeat = Instant.MIN;
    private int beats;

    /** Where the current decision's first and last records lie. */
    private record Place(TopicPartition partition, long first, long last) {}

    private record Due(Place place, Map<PlantSettings.Tag, SetPoint> setPoints) {}

    @SuppressWarnings("NullAway.Init") // Connect calls start before anything else.
    public SetPointWriter() {}

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A turn handles its own failures.
    public void start(Map<String, String> given) {
        settings = new PlantSettings(given, true);
        plant = new Reconnecting(settings, false);
        backlog = new BacklogCheck(settings);
        timer.scheduleWithFixedDelay(() -> plant.use(this::write), 0, 100, TimeUnit.MILLISECONDS);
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

    private synchronized Optional<Due> due() {
        Map<PlantSettings.Tag, SetPoint> setPoints = new LinkedHashMap<>();
        Instant now = Instant.now();
        settings.tags.forEach(tag -> current.inForce(tag.name(), now).ifPresent(setPoint -> {
            if (CurrentDecision.suits(tag, setPoint)) {
                setPoints.put(tag, setPoint);
            } else if (!Objects.equals(setPoint.getDecisionId(), refused.put(tag.name(), setPoint.getDecisionId()))) {
                LOG.warn(
                        "{} {} is not written to {}, which takes {} to {} {}. The heartbeat stops.",
                        setPoint.getValue(),
                        setPoint.getUnit(),
                        tag.name(),
                        tag.min(),
                        tag.max(),
                        tag.unit());
            }
        }));
        return Optional.ofNullable(place).map(known -> new Due(known, setPoints));
    }

    private void write(PlantLink link) throws IOException {
        Due due = due().orElse(null);
        boolean beat = !Instant.now().isBefore(nextBeat);
        if (due == null
                || due.setPoints.isEmpty()
                || (!beat
                        && due.setPoints.entrySet().stream()
                                .allMatch(one -> one.getValue()
                                        .equals(written.get(one.getKey().name()))))
                || !backlog.isLatest(due.place.partition, due.place.last)) {
            return;
        }
        for (Map.Entry<PlantSettings.Tag, SetPoint> one : due.setPoints.entrySet()) {
            // Looking ahead, or the write before, may have taken seconds.
            if (due().filter(due::equals).isEmpty()) {
                return;
            }
            link.write(
                    one.getKey().address(),
                    one.getValue().getValue() * one.getKey().factor(),
                    one.getValue().getValidUntil());
            written.put(one.getKey().name(), one.getValue());
        }
        nextBeat = Instant.now().plus(settings.interval());
        if (due.setPoints.size() == settings.tags.size()) {
            beats = beats % HEARTBEAT_PERIOD + 1;
            link.write(settings.getString("heartbeat.address"), beats, nextBeat.plus(settings.interval()));
        }
    }

    @Override
    @SuppressWarnings("RedundantNullCheck") // Connect also stops a task that failed to start.
    public void stop() {
        if (backlog != null) {
            timer.execute(plant::close);
            timer.execute(backlog::close);
        }
        timer.shutdown();
    }

    @Override
    public String version() {
        return PlantSettings.VERSION;
    }
}
