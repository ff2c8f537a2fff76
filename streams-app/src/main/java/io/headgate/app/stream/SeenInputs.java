package io.headgate.app.stream;

import static java.util.Objects.requireNonNull;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Scan;
import io.headgate.app.kafka.Topics;
import io.headgate.app.stored.InputMark;
import io.headgate.app.stored.SiteEvent;
import io.headgate.schemas.Topic;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicPartition;

/**
 * How far a task has read each input partition, kept with its sites' state. An input that comes again is passed over,
 * whichever group has lost its offsets and however far they were set back, so it cannot undo a later choice.
 *
 * <p>Offsets start again when a topic is made anew, so a record counts as seen only if its time is no later either.
 */
final class SeenInputs {
    /** No site can have this id. */
    private static final String OWNER = " ";

    /**
     * How far the intake had read at some moment. It stands in for the marks that the state of release 0.1.0 lacks.
     *
     * @param nextOffsets by the partition's name, as {@link TopicPartition} prints it
     */
    record Start(Instant time, Map<String, Long> nextOffsets) {}

    private final SiteStore store;
    private final Map<String, InputMark> marks = new HashMap<>();
    private final Set<String> unsaved = new HashSet<>();

    SeenInputs(SiteStore store, Start start) {
        this.store = store;
        store.stateOf(OWNER).forEach((partition, mark) -> marks.put(partition, (InputMark) mark));
        if (marks.isEmpty() && !store.definedSites().isEmpty()) {
            start.nextOffsets()
                    .forEach((partition, next) ->
                            marks.put(partition, new InputMark(next - 1, start.time(), start.time())));
            unsaved.addAll(marks.keySet());
        }
    }

    /** Whether the input has reached this task before. {@code forwardedAt} is when the intake passed this copy on. */
    boolean includes(SiteEvent event, Instant forwardedAt) {
        InputMark mark = marks.get(partitionOf(event));
        return mark != null && covers(mark, event) && forwardedAt.isAfter(mark.getHoldsFrom());
    }

    /** It is stored by the next {@link #save}. */
    void add(SiteEvent event) {
        String partition = partitionOf(event);
        InputMark mark = marks.getOrDefault(partition, new InputMark(-1L, Instant.EPOCH, Instant.EPOCH));
        if (!covers(mark, event)) {
            Instant latest = event.getReceivedAt().isAfter(mark.getLatest()) ? event.getReceivedAt() : mark.getLatest();
            marks.put(partition, new InputMark(event.getOffset(), latest, mark.getHoldsFrom()));
            unsaved.add(partition);
        }
    }

    void save() {
        for (String partition : unsaved) {
            store.prepare(OWNER, Map.of(partition, Optional.of(requireNonNull(marks.get(partition)))))
                    .run();
        }
        unsaved.clear();
    }

    private static boolean covers(InputMark mark, SiteEvent event) {
        return event.getOffset() <= mark.getOffset() && !event.getReceivedAt().isAfter(mark.getLatest());
    }

    private static String partitionOf(SiteEvent event) {
        return event.getTopic() + "-" + event.getPartition();
    }

    /** If the intake has lost all of its offsets, every site file and command that is there counts as read. */
    static Start startOf(Cluster cluster) {
        Map<TopicPartition, Long> next = new HashMap<>();
        try (Admin admin = cluster.admin()) {
            Topics.await(
                            admin.listConsumerGroupOffsets(cluster.settings().prefix() + "intake")
                                    .partitionsToOffsetAndMetadata(),
                            "read the intake's offsets")
                    .orElseThrow()
                    .forEach((partition, committed) ->
                            Optional.ofNullable(committed).ifPresent(at -> next.put(partition, at.offset())));
        }
        if (next.isEmpty()) {
            next.putAll(Scan.ends(cluster, List.of(Topic.SITES, Topic.OPERATOR_COMMANDS)));
        }
        Map<String, Long> byName = new HashMap<>();
        next.forEach((partition, offset) -> byName.put(partition.toString(), offset));
        return new Start(Instant.now(), byName);
    }
}
