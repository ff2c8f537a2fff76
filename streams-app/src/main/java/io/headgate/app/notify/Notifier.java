package io.headgate.app.notify;

import io.headgate.app.kafka.Cluster;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends critical alerts to a webhook, on a thread of its own, so that no trouble with it holds up a site. An alert
 * arrives at least once: one that was delivered just before a crash is sent again.
 */
public final class Notifier implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Notifier.class);
    private static final Duration POLL = Duration.ofMillis(200);
    private static final Duration BETWEEN_SAVES = Duration.ofSeconds(5);
    private static final Duration AFTER_A_FAULT = Duration.ofSeconds(1);
    private static final Duration CLOSING = Webhook.PATIENCE.plusSeconds(5);

    private final Outbox outbox = new Outbox();
    private final InstantSource clock;
    private final AlertReader reader;
    private final Dispatcher dispatcher;
    private final Thread thread = new Thread(this::run, "webhook");
    private Instant nextSave = Instant.MIN;
    private boolean readingFails;
    private volatile boolean closing;
    private volatile boolean failing;
    private volatile int waiting;

    /** The alerts topic must exist. At a first start, only alerts that are committed from now on are sent. */
    public Notifier(Cluster cluster, Webhook webhook) {
        // Setting the wall clock back must not hold up an alert.
        this(cluster, webhook, () -> Instant.EPOCH.plusNanos(System.nanoTime()));
    }

    Notifier(Cluster cluster, Webhook webhook, InstantSource clock) {
        this.clock = clock;
        reader = new AlertReader(cluster, outbox, clock);
        dispatcher = new Dispatcher(outbox, webhook::post, clock);
        thread.setDaemon(true);
        thread.start();
    }

    private void run() {
        try (reader) {
            while (!closing) {
                step();
            }
        } catch (RuntimeException e) {
            LOG.warn("The webhook's sender stopped without saving its progress, so some alerts may come twice.", e);
        }
    }

    private void step() {
        // What has been read is still sent while Kafka or the registry is away.
        boolean delivered = dispatcher.sendIfDue();
        try {
            if (delivered || !clock.instant().isBefore(nextSave)) {
                nextSave = clock.instant().plus(BETWEEN_SAVES);
                reader.saveProgress();
            }
            reader.read(POLL);
            readingFails = false;
        } catch (RuntimeException e) {
            if (!readingFails) {
                LOG.warn("Alerts for the webhook cannot be read for now. Check Kafka and the registry.", e);
            }
            readingFails = true;
            LockSupport.parkNanos(AFTER_A_FAULT.toNanos());
        }
        failing = readingFails || dispatcher.isFailing();
        waiting = outbox.waitingCount();
    }

    /** Whether alerts cannot be read or cannot be delivered. */
    public boolean isFailing() {
        return failing || !thread.isAlive();
    }

    /** The alerts that have been read and are yet to be delivered. */
    public int waiting() {
        return waiting;
    }

    /** Waits for a request that is under way. Alerts that have not been sent stay in Kafka for the next start. */
    @Override
    public void close() {
        closing = true;
        try {
            thread.join(CLOSING.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        thread.interrupt();
    }
}
