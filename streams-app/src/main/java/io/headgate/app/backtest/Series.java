package io.headgate.app.backtest;

import io.headgate.app.input.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Numbers by time, kept in a mapped file so that the heap does not grow with the history. Safe for several readers. */
final class Series {
    static final Series EMPTY = new Series(LongBuffer.allocate(0));
    /** What one mapping can hold. */
    private static final int MAX_VALUES = 130_000_000;

    /** Pairs of a time in milliseconds and a value's bits, in order of time. */
    private final LongBuffer pairs;

    private final long usualStep;

    private Series(LongBuffer pairs) {
        this.pairs = pairs;
        long[] steps = IntStream.range(1, Math.min(size(), 2_000))
                .mapToLong(i -> millis(i) - millis(i - 1))
                .filter(step -> step > 0)
                .sorted()
                .toArray();
        usualStep = steps.length == 0 ? Duration.ofHours(1).toMillis() : steps[steps.length / 2];
    }

    /** Takes values in any order. Those of one time keep theirs. */
    static final class Writer {
        private final Path file;
        private final ByteBuffer buffer = ByteBuffer.allocate(4_096);
        private long latest = Long.MIN_VALUE;
        private boolean sorted = true;
        private int size;

        Writer(Path file) {
            this.file = file;
            file.toFile().deleteOnExit();
        }

        void add(Instant time, double value) {
            if (++size > MAX_VALUES) {
                throw new BadInputException(
                        "The history has over " + MAX_VALUES + " values in one series. Use a shorter one.");
            }
            sorted &= time.toEpochMilli() >= latest;
            latest = time.toEpochMilli();
            if (!buffer.putLong(latest).putDouble(value).hasRemaining()) {
                flush();
            }
        }

        /** No file is held open, since a site may have thousands of tags. */
        private void flush() {
            try {
                Files.write(
                        file,
                        Arrays.copyOf(buffer.array(), buffer.position()),
                        StandardOpenOption.CREATE,
                        StandardOpenOption.APPEND);
                buffer.clear();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        Series finish() {
            flush();
            LongBuffer from = map(file);
            LongBuffer to = sorted ? from : map(Path.of(file + ".spare"));
            for (int width = 1; !sorted && width < size; width *= 2) {
                for (int start = 0; start < size; start += 2 * width) {
                    merge(from, to, start, Math.min(size, start + width), Math.min(size, start + 2 * width));
                }
                LongBuffer merged = to;
                to = from;
                from = merged;
            }
            return new Series(from);
        }

        private static void merge(LongBuffer from, LongBuffer to, int start, int middle, int end) {
            for (int at = start, left = start, right = middle; at < end; at++) {
                int taken =
                        right == end || (left < middle && from.get(2 * left) <= from.get(2 * right)) ? left++ : right++;
                to.put(2 * at, from.get(2 * taken)).put(2 * at + 1, from.get(2 * taken + 1));
            }
        }

        private LongBuffer map(Path path) {
            path.toFile().deleteOnExit();
            try (FileChannel channel = FileChannel.open(
                    path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
                return channel.map(FileChannel.MapMode.READ_WRITE, 0, 16L * size)
                        .asLongBuffer();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    int size() {
        return pairs.limit() / 2;
    }

    boolean isEmpty() {
        return size() == 0;
    }

    private long millis(int index) {
        return pairs.get(2 * index);
    }

    Instant time(int index) {
        return Instant.ofEpochMilli(millis(index));
    }

    double value(int index) {
        return Double.longBitsToDouble(pairs.get(2 * index + 1));
    }

    /** When the last value's step ends. */
    Instant end() {
        return time(size() - 1).plusMillis(usualStep);
    }

    /** How many values lie at or before a time. */
    int upTo(Instant time) {
        int low = 0;
        for (int high = size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (millis(middle) <= time.toEpochMilli()) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** A value holds until the next, but for little more than the usual step. NaN if that covers under half of the time. */
    double mean(Instant from, Instant to) {
        double sum = 0;
        long covered = 0;
        for (int i = Math.max(0, upTo(from) - 1); i < size() && millis(i) < to.toEpochMilli(); i++) {
            long until =
                    Math.min(millis(i) + usualStep + usualStep / 8, i + 1 < size() ? millis(i + 1) : Long.MAX_VALUE);
            long span = Math.max(0, Math.min(until, to.toEpochMilli()) - Math.max(millis(i), from.toEpochMilli()));
            sum += span * value(i);
            covered += span;
        }
        return 2 * covered < Duration.between(from, to).toMillis() ? Double.NaN : sum / covered;
    }

    /** Likewise, but a gap takes the same hours of a whole number of periods earlier. NaN if there are none. */
    double meanOrEarlier(Instant from, Instant to, Duration period) {
        double mean = mean(from, to);
        for (Duration back = period;
                Double.isNaN(mean) && !isEmpty() && to.minus(back).isAfter(time(0));
                back = back.plus(period)) {
            mean = mean(from.minus(back), to.minus(back));
        }
        return mean;
    }
}
