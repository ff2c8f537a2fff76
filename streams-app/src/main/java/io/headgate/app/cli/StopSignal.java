package io.headgate.app.cli;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C and SIGTERM into a request to stop, and holds the JVM until everything opened after it has closed. */
final class StopSignal implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final CountDownLatch requested = new CountDownLatch(1);
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread hook = new Thread(() -> {
        requested.countDown();
        await(closed, PATIENCE);
    });

    StopSignal() {
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** Whether a stop is requested by the end of this wait. */
    boolean within(Duration wait) {
        return await(requested, wait);
    }

    private static boolean await(CountDownLatch latch, Duration wait) {
        try {
            return latch.await(wait.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            // Not re-asserted: an interrupt is a request to stop too, and stopping must be able to wait.
            latch.countDown();
            return true;
        }
    }

    @Override
    public void close() {
        closed.countDown();
    }
}
