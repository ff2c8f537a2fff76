package io.headgate.connectors;

import io.headgate.connectors.PlantLink.Sample;
import io.headgate.schemas.Quality;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * The samples that wait to be read, and the standing value of each tag that is reported by exception. A site ignores a
 * reading that is not after the tag's latest, so such a tag's samples are given times that always rise. The caller
 * keeps it to one thread at a time.
 */
final class FreshValues {
    private static final int MAX_WAITING = 100_000;

    private final Duration interval;
    private final boolean queues;
    private final Deque<Sample> waiting = new ArrayDeque<>();
    private final Map<PlantSettings.Tag, Standing> standing = new LinkedHashMap<>();
    /** The time of each tag's latest good sample. A site does not count the time of a bad one. */
    private final Map<PlantSettings.Tag, Instant> latestGood = new HashMap<>();

    private record Standing(Sample sample, Instant nextRepeat) {}

    /** A link that nobody reads needs no queue. */
    FreshValues(Duration interval, boolean queues) {
        this.interval = interval;
        this.queues = queues;
    }

    /** Passes a sample on as it is. While Kafka is away, the newest readings matter most. */
    void pass(Sample sample) {
        if (sample.quality() == Quality.GOOD) {
            latestGood.merge(sample.tag(), sample.time(), (first, second) -> first.isAfter(second) ? first : second);
        }
        if (waiting.size() == MAX_WAITING) {
            waiting.removeFirst();
        }
        if (queues) {
            waiting.addLast(sample);
        }
    }

    /** Passes on a tag's new value, which stands until the next. It keeps its time where the site would take it so. */
    void report(Sample sample, Instant now) {
        Instant wanted = sample.quality() == Quality.GOOD && sample.time().isBefore(now) ? sample.time() : now;
        Instant earliest = latestGood.getOrDefault(sample.tag(), Instant.MIN).plusMillis(1);
        Instant time = !wanted.isBefore(earliest) ? wanted : now.isAfter(earliest) ? now : earliest;
        pass(new Sample(sample.tag(), time, sample.value(), sample.quality(), sample.problem()));
        standing.put(sample.tag(), new Standing(sample, time.plus(interval)));
    }

    void reportBad(PlantSettings.Tag tag, String problem, Instant now) {
        report(new Sample(tag, now, Double.NaN, Quality.BAD, problem), now);
    }

    /** Lets a value of unknown age stand, to be passed on as soon as its device is known to be alive. */
    void hold(Sample sample) {
        standing.put(sample.tag(), new Standing(sample, Instant.MIN));
    }

    void forget(PlantSettings.Tag tag) {
        standing.remove(tag);
    }

    Optional<Sample> standing(PlantSettings.Tag tag) {
        return Optional.ofNullable(standing.get(tag)).map(Standing::sample);
    }

    /** Repeats what is due with the present time: a good value only while its device is alive, and any fault. */
    void repeat(Predicate<PlantSettings.Tag> alive, Instant now) {
        standing.values().stream()
                .filter(one -> !now.isBefore(one.nextRepeat))
                .map(Standing::sample)
                .filter(sample -> sample.quality() != Quality.GOOD || alive.test(sample.tag()))
                .toList()
                .forEach(sample ->
                        report(new Sample(sample.tag(), now, sample.value(), sample.quality(), sample.problem()), now));
    }

    List<Sample> take() {
        List<Sample> taken = List.copyOf(waiting);
        waiting.clear();
        return taken;
    }
}
