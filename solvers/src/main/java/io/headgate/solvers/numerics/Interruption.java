package io.headgate.solvers.numerics;

import java.util.concurrent.CancellationException;

/** How a solve is stopped: its loops ask, now and then, whether their thread has been interrupted. */
public final class Interruption {
    private Interruption() {}

    public static void check() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("The solve was interrupted.");
        }
    }
}
