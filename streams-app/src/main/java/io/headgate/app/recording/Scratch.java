package io.headgate.app.recording;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;

/** Hands out files in a temporary folder. Several threads may use it. */
public final class Scratch {
    private final Path folder;
    private final AtomicInteger count = new AtomicInteger();

    public Scratch(Path folder) {
        this.folder = folder;
    }

    Path file() {
        return folder.resolve("part-" + count.incrementAndGet());
    }

    public Series.Writer series() {
        return new Series.Writer(file());
    }
}
