package io.headgate.solvers.numerics;

import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A few threads that run one short task together, thousands of times a second.
 *
 * <p>An executor would allocate and sleep at every hand-over, which costs as much as the task. These threads spin
 * briefly before they park. Only the thread that made the team may use it.
 */
public final class Team implements AutoCloseable {
    private static final int SPINS = 4_000;

    private final Thread leader = Thread.currentThread();
    private final Thread[] helpers;
    private final AtomicInteger busy = new AtomicInteger();
    private final AtomicInteger round = new AtomicInteger();
    private volatile IntConsumer task = member -> {};
    private volatile @Nullable Throwable failure;
    private volatile boolean closed;

    public Team(int size) {
        helpers = new Thread[size - 1];
        for (int i = 0; i < helpers.length; i++) {
            int member = i + 1;
            helpers[i] = new Thread(() -> serve(member), leader.getName() + "-helper-" + member);
            helpers[i].setDaemon(true);
            helpers[i].start();
        }
    }

    /**
     * Runs {@code work} once for each member, the caller as member 0, and returns when all have finished.
     *
     * @throws CancellationException if the caller was interrupted, which is how a solve is stopped
     */
    public void run(IntConsumer work) {
        task = work;
        busy.set(helpers.length);
        round.incrementAndGet();
        wakeHelpers();
        work.accept(0);
        for (int spins = 0; busy.get() > 0; spins++) {
            pause(spins);
        }
        if (failure != null) {
            throw new IllegalStateException("A solver thread failed: " + failure, failure);
        }
        Interruption.check();
    }

    private void serve(int member) {
        for (int served = 0; !closed; served++) {
            for (int spins = 0; round.get() == served; spins++) {
                if (closed) {
                    return;
                }
                pause(spins);
            }
            try {
                task.accept(member);
            } catch (RuntimeException | Error e) {
                failure = e;
            }
            busy.decrementAndGet();
            LockSupport.unpark(leader);
        }
    }

    private static void pause(int spins) {
        if (spins < SPINS) {
            Thread.onSpinWait();
        } else {
            LockSupport.park();
        }
    }

    private void wakeHelpers() {
        for (Thread helper : helpers) {
            LockSupport.unpark(helper);
        }
    }

    @Override
    public void close() {
        closed = true;
        wakeHelpers();
    }
}
