package io.headgate.solvers.internal.pumping;

import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The threads of one search. What each task does depends on its number alone, so their count changes no answer. */
final class Crew implements AutoCloseable {
    private final ExecutorService threads;

    Crew(int size) {
        threads = Executors.newFixedThreadPool(size, task -> {
            Thread thread = new Thread(task, "pump-scheduler");
            thread.setDaemon(true);
            return thread;
        });
    }

    /**
     * Returns when all have finished.
     *
     * @throws CancellationException if the caller is interrupted, which is how a search is stopped
     */
    void run(int tasks, IntConsumer task) {
        try {
            for (Future<Object> done : threads.invokeAll(IntStream.range(0, tasks)
                    .mapToObj(number -> Executors.callable(() -> task.accept(number)))
                    .toList())) {
                done.get();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("The search was interrupted.");
        } catch (ExecutionException e) {
            throw new IllegalStateException("A search thread failed: " + e.getCause(), e);
        }
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
