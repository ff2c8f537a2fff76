package io.headgate.app.console;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Tail;
import io.headgate.schemas.Alert;
import io.headgate.schemas.Control;
import io.headgate.schemas.SiteStatus;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Every site as the output topics show it, whichever instance runs it. Safe for several threads. */
final class Fleet implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Fleet.class);
    private static final Duration LOOK_BACK = Duration.ofHours(24);
    private static final List<Topic<?>> FOLLOWED = List.of(Topic.STATUS, Topic.SCHEDULES, Topic.KPIS, Topic.ALERTS);

    private final Map<String, SiteView> sites = new TreeMap<>();
    private final Thread thread;
    private volatile boolean closing;
    private volatile boolean current;

    Fleet(Cluster cluster) {
        thread = new Thread(() -> follow(cluster), "console");
        thread.setDaemon(true);
        thread.start();
    }

    private void follow(Cluster cluster) {
        while (!closing) {
            try (Tail tail = new Tail(cluster, FOLLOWED, Instant.now().minus(LOOK_BACK))) {
                while (!closing) {
                    tail.poll(Duration.ofMillis(200), this::take);
                    current = current || tail.hasCaughtUp();
                }
            } catch (RuntimeException e) {
                current = false;
                LOG.warn("The console will read the topics again: {}", e.toString());
                LockSupport.parkNanos(Duration.ofSeconds(2).toNanos());
                forget();
            }
        }
    }

    private synchronized void forget() {
        sites.clear();
    }

    private synchronized void take(Instant arrival, SpecificRecord record) {
        if (record instanceof SiteStatus status && status.getKind().isEmpty()) {
            sites.remove(status.getSite());
        } else {
            sites.computeIfAbsent(Cluster.siteOf(record), site -> new SiteView())
                    .take(record, arrival);
        }
        notifyAll();
    }

    /** Whether it has read all that the topics held when it started. */
    boolean isCurrent() {
        return current;
    }

    synchronized List<Map<String, @Nullable Object>> overview() {
        return sites.values().stream()
                .filter(view -> view.status().isPresent())
                .map(view -> view.overview(Instant.now()))
                .toList();
    }

    /** A sentence for each of the first automatic sites whose set-points cannot reach the plant. */
    synchronized List<String> cutOff() {
        return sites.values().stream()
                .flatMap(view -> view.status().stream())
                .filter(status -> status.getControl() == Control.LINK_DOWN)
                .limit(10)
                .map(status -> "Site " + Wording.quote(status.getSite()) + ": " + status.getControlReason())
                .toList();
    }

    synchronized Map<String, @Nullable Object> details(String site) {
        return view(site).details(Instant.now());
    }

    synchronized SiteStatus status(String site) {
        return view(site).status().orElseThrow();
    }

    synchronized Optional<Alert> awaitAnswer(String site, String commandId, Duration patience)
            throws InterruptedException {
        Instant end = Instant.now().plus(patience);
        while (view(site).answerTo(commandId).isEmpty() && Instant.now().isBefore(end)) {
            wait(100);
        }
        return view(site).answerTo(commandId);
    }

    private SiteView view(String site) {
        return Optional.ofNullable(sites.get(site))
                .filter(view -> view.status().isPresent())
                .orElseThrow(() -> Refusal.noSuchSite(site));
    }

    @Override
    public void close() {
        closing = true;
        try {
            thread.join(2_000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
