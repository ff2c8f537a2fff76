package io.headgate.app.recording;

import io.headgate.app.stream.StoredFormat;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import org.apache.avro.specific.SpecificRecord;

/** Input records in order of time, kept in a file. Once it is finished, several threads may read it. */
public final class Timeline implements AutoCloseable {
    private final FileChannel records;
    private final Series.Writer writer;
    /** The place of each record in the file, by its time. */
    private Series index = Series.EMPTY;

    Timeline(Path file) {
        writer = new Series.Writer(Path.of(file + ".index"));
        file.toFile().deleteOnExit();
        try {
            records = FileChannel.open(
                    file, StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void add(Instant time, SpecificRecord record) {
        byte[] bytes = StoredFormat.encode(record);
        ByteBuffer entry = ByteBuffer.allocate(Integer.BYTES + bytes.length)
                .putInt(bytes.length)
                .put(bytes)
                .flip();
        try {
            writer.add(time, (double) records.position());
            while (entry.hasRemaining()) {
                records.write(entry);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void finish() {
        index = writer.finish();
    }

    public Series times() {
        return index;
    }

    public SpecificRecord get(int at) {
        long place = (long) index.value(at);
        return StoredFormat.decode(
                read(place + Integer.BYTES, read(place, Integer.BYTES).getInt()));
    }

    private ByteBuffer read(long place, int length) {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        try {
            while (bytes.hasRemaining()) {
                if (records.read(bytes, place + bytes.position()) < 0) {
                    throw new IOException("A temporary file has been cut short.");
                }
            }
            return bytes.flip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        try {
            records.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
