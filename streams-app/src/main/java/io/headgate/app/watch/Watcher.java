package io.headgate.app.watch;

import java.io.IOException;
import java.time.Instant;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks at a watched folder every second, on a thread of its own. It closes the folder when it ends. */
public final class Watcher implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Watcher.class);
    private static final int SECONDS_AFTER_FAILURE = 10;

    private final CountDownLatch closing = new CountDownLatch(1);
    private final Thread thread;

    public Watcher(WatchedFolder folder) {
        thread = new Thread(() -> watch(folder), "watched-folder");
        thread.setDaemon(true);
        thread.start();
    }

    private void watch(WatchedFolder folder) {
        try (folder) {
            for (int pause = 0; !closing.await(pause, TimeUnit.SECONDS); ) {
                pause = look(folder) ? 1 : SECONDS_AFTER_FAILURE;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static boolean look(WatchedFolder folder) {
        try {
            folder.look(Instant.now());
            return true;
        } catch (IOException | KafkaException e) {
            LOG.warn("The watched folder's files wait, and will be tried again: {}", e.toString());
        } catch (RuntimeException e) {
            LOG.error("The watched folder's files wait, and will be tried again", e);
        }
        return false;
    }

    /** Throws if an error has ended the thread, since files would then pile up unseen. */
    public void requireAlive() {
        if (!thread.isAlive()) {
            throw new IllegalStateException("The folder is no longer watched. The log has the cause.");
        }
    }

    /** An import that takes longer than a moment is left, and carries on at the next start. */
    @Override
    public void close() {
        closing.countDown();
        try {
            thread.join(3_000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
