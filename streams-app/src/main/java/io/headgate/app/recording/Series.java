package io.headgate.app.recording;

import io.headgate.app.input.BadInputException;
import io.headgate.app.signal.Point;
import io.headgate.app.signal.Signal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Numbers by time, kept in a mapped file so that the heap does not grow with the history. Safe for several readers. */
public final class Series {
    public static final Series EMPTY = new Series(LongBuffer.allocate(0));
    private static final int PAGE_BYTES = 4_096;

    /** What one mapping can hold. */
    private static final int MAX_VALUES = 130_000_000;

    /** Pairs of a time in milliseconds and a value's bits, in order of time. */
    private final LongBuffer pairs;

    private Series(LongBuffer pairs) {
        this.pairs = pairs;
    }

    /** Takes values in any order. Those of one time keep theirs. */
    public static final class Writer {
        private final Path file;

        /** It starts small and doubles up to a page, since a file may have thousands of short series. */
        private ByteBuffer buffer = ByteBuffer.allocate(256);

        private long latest = Long.MIN_VALUE;
        private boolean sorted = true;
        private int size;

        Writer(Path file) {
            this.file = file;
            file.toFile().deleteOnExit();
        }

        public void add(Instant time, double value) {
            if (++size > MAX_VALUES) {
                throw new BadInputException(
                        "The history has over " + MAX_VALUES + " values in one series. Use a shorter one.");
            }
            sorted &= time.toEpochMilli() >= latest;
            latest = time.toEpochMilli();
            if (!buffer.putLong(latest).putDouble(value).hasRemaining()) {
                if (buffer.capacity() < PAGE_BYTES) {
                    buffer = ByteBuffer.allocate(2 * buffer.capacity()).put(buffer.flip());
                } else {
                    flush();
                }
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

        public Series finish() {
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

    public int size() {
        return pairs.limit() / 2;
    }

    public boolean isEmpty() {
        return size() == 0;
    }

    private long millis(int index) {
        return pairs.get(2 * index);
    }

    public Instant time(int index) {
        return Instant.ofEpochMilli(millis(index));
    }

    public double value(int index) {
        return Double.longBitsToDouble(pairs.get(2 * index + 1));
    }

    Point point(int index) {
        return new Point(millis(index), value(index));
    }

    /** The values that mark no gap. */
    public DoubleStream known() {
        return IntStream.range(0, size()).mapToDouble(this::value).filter(Double::isFinite);
    }

    /** The milliseconds from a value to the next, or 0 if there are not both. */
    long intervalAfter(int index) {
        return index < 0 || index + 1 >= size() ? 0 : millis(index + 1) - millis(index);
    }

    /** Whether the interval after a value is in a run of three that are alike. */
    boolean isLikeANeighbour(int index) {
        long interval = intervalAfter(index);
        IntPredicate alike = offset -> Signal.isSameBeat(intervalAfter(index + offset), interval);
        return alike.test(-1) ? alike.test(-2) || alike.test(1) : alike.test(1) && alike.test(2);
    }

    /** How many values lie at or before a time. */
    public int upTo(Instant time) {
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
}
