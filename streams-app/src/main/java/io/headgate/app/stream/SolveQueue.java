package io.headgate.app.stream;

import io.headgate.app.input.Attachments;
import io.headgate.app.site.SiteKinds;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import io.headgate.schemas.SolveStatus;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs solves, each on a thread of its own, so that one that hangs costs a thread and nothing else. A site has at most
 * one waiting and one running. Only the worker's polling thread calls it.
 */
final class SolveQueue implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SolveQueue.class);

    /** A solve that has run this long stops holding a slot, so that slow sites cannot shut out quick ones. */
    private static final Duration SLOW = Duration.ofSeconds(2);

    private static final int MOST_THREADS_A_SLOT = 4;
    private static final Duration CLOSING = Duration.ofSeconds(5);

    private final SiteKinds kinds;
    private final int slots;
    private final Function<Instant, Attachments> attachmentsByDeadline;
    private final Consumer<SolveResult> results;
    private final Map<String, Job> waiting = new LinkedHashMap<>();
    private final Map<String, Running> running = new HashMap<>();

    /** A request, and the place of its first part. */
    record Job(
            String site,
            long decisionId,
            Instant deadline,
            RequestParts parts,
            TopicPartition partition,
            long offset) {}

    /** A solve leaves {@code SOLVING} once. It is interrupted only if it is abandoned, so never while it sends. */
    private enum Stage {
        SOLVING,
        SENDING,
        ABANDONED
    }

    private record Running(Job job, Thread thread, Instant since, AtomicReference<Stage> stage) {
        void abandon() {
            if (stage.compareAndSet(Stage.SOLVING, Stage.ABANDONED)) {
                thread.interrupt();
            }
        }

        boolean isLive() {
            return stage.get() != Stage.ABANDONED;
        }
    }

    SolveQueue(
            SiteKinds kinds,
            int slots,
            Function<Instant, Attachments> attachmentsByDeadline,
            Consumer<SolveResult> results) {
        this.attachmentsByDeadline = attachmentsByDeadline;
        this.kinds = kinds;
        this.slots = slots;
        this.results = results;
    }

    /** Takes one part of a request. A site's new request replaces its older one. */
    void add(SolveRequest part, TopicPartition partition, long offset) {
        Job job = waiting.get(part.getSite());
        if (part.getPart() == 0) {
            job = new Job(
                    part.getSite(), part.getDecisionId(), part.getDeadline(), new RequestParts(), partition, offset);
            waiting.put(job.site(), job);
            Optional.ofNullable(running.get(job.site())).ifPresent(Running::abandon);
        }
        if (job == null || !job.parts().add(part)) {
            LOG.debug("Passed over {}@{}: its request has been answered or has expired", partition, offset);
        }
    }

    /** Clears away what has finished or expired, and starts what there is room for. */
    void advance(Instant wall) {
        running.values().removeIf(solve -> !solve.thread().isAlive());
        running.values().stream()
                .filter(solve -> solve.job().deadline().isBefore(wall))
                .forEach(Running::abandon);
        waiting.values().removeIf(job -> job.deadline().isBefore(wall));
        for (Job job : List.copyOf(waiting.values())) {
            List<Running> live = live().toList();
            long quick = live.stream()
                    .filter(solve -> solve.since().plus(SLOW).isAfter(wall))
                    .count();
            if (quick >= slots || live.size() >= MOST_THREADS_A_SLOT * slots) {
                return;
            }
            if (isReady(job)) {
                waiting.remove(job.site());
                start(job, wall, Math.max(1, Runtime.getRuntime().availableProcessors() / (1 + live.size())));
            }
        }
    }

    private Stream<Running> live() {
        return running.values().stream().filter(Running::isLive);
    }

    private boolean isReady(Job job) {
        return job.parts().isComplete() && !running.containsKey(job.site());
    }

    private void start(Job job, Instant wall, int threads) {
        AtomicReference<Stage> stage = new AtomicReference<>(Stage.SOLVING);
        Thread thread = new Thread(
                () -> {
                    SolveResult result = kinds.answer(
                            job.site(),
                            job.decisionId(),
                            job.parts().content(),
                            threads,
                            attachmentsByDeadline.apply(job.deadline()));
                    if (stage.compareAndSet(Stage.SOLVING, Stage.SENDING)) {
                        if (result.getStatus() == SolveStatus.FAILED) {
                            LOG.warn(
                                    "Decision {} of site {} failed: {}",
                                    job.decisionId(),
                                    Wording.quote(job.site()),
                                    result.getReason());
                        }
                        results.accept(result);
                    }
                },
                "solve-" + job.decisionId());
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler((failed, e) ->
                LOG.warn("The result for site {} was not sent: {}", Wording.quote(job.site()), e.toString()));
        running.put(job.site(), new Running(job, thread, wall, stage));
        thread.start();
    }

    /** Whether to leave further requests on the topic for now. */
    boolean isFull() {
        return waiting.values().stream().filter(this::isReady).count() >= 4L * slots;
    }

    boolean hasWaiting() {
        return !waiting.isEmpty();
    }

    /** The first offset of a partition whose request is still to be answered. */
    OptionalLong firstOpen(TopicPartition partition) {
        return Stream.concat(waiting.values().stream(), live().map(Running::job))
                .filter(job -> job.partition().equals(partition))
                .mapToLong(Job::offset)
                .min();
    }

    /** Gives up the requests of these partitions, which their next owner will read again. */
    void drop(Collection<TopicPartition> partitions) {
        waiting.values().removeIf(job -> partitions.contains(job.partition()));
        running.values().stream()
                .filter(solve -> partitions.contains(solve.job().partition()))
                .forEach(Running::abandon);
    }

    /** Gives up the solves, and waits a little for the results that are being sent. */
    @Override
    public void close() {
        running.values().forEach(Running::abandon);
        Instant end = Instant.now().plus(CLOSING);
        try {
            for (Running sending : live().toList()) {
                TimeUnit.MILLISECONDS.timedJoin(
                        sending.thread(), Duration.between(Instant.now(), end).toMillis());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
