package io.headgate.app.embedded;

import io.headgate.app.input.BadInputException;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Properties;
import java.util.UUID;
import org.apache.kafka.common.utils.Utils;

/** The folder in which one instance keeps what must outlive it. It is locked while open. */
public final class DataFolder implements AutoCloseable {
    private static final String FORMAT = "1";

    private final Path root;
    private final FileChannel lock;
    private final String instance;

    public DataFolder(Path root) {
        this.root = root.toAbsolutePath();
        try {
            Files.createDirectories(root);
            lock = FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            try {
                requireSoleUse();
                instance = identity();
            } catch (IOException | RuntimeException e) {
                lock.close();
                throw e;
            }
        } catch (IOException e) {
            throw new BadInputException(
                    root.toString(),
                    "cannot be used as the data folder (" + e + ").",
                    "Give a writable folder with --data.");
        }
    }

    private void requireSoleUse() throws IOException {
        boolean free;
        try {
            free = lock.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            free = false;
        }
        if (!free) {
            throw new BadInputException(
                    root.toString(),
                    "another Headgate is using this data folder.",
                    "Stop it, or give another folder with --data.");
        }
    }

    private String identity() throws IOException {
        Path file = root.resolve("headgate.properties");
        // Release 0.1.0 did not sync this file, so a power cut soon after its first start could leave it blank.
        if (!Files.exists(file) || Files.readString(file).chars().allMatch(character -> character == 0)) {
            Path draft = Files.writeString(
                    root.resolve("headgate.properties.new"),
                    "format=" + FORMAT + "\ninstance=" + UUID.randomUUID() + "\n");
            try (FileChannel written = FileChannel.open(draft, StandardOpenOption.WRITE)) {
                written.force(true);
            }
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            Utils.flushDir(root);
        }
        Properties properties = new Properties();
        properties.load(new StringReader(Files.readString(file)));
        String id = properties.getProperty("instance", "");
        if (!FORMAT.equals(properties.getProperty("format")) || !id.matches("[\\da-f-]{36}")) {
            throw new BadInputException(
                    file.toString(),
                    "this data folder is damaged, or is from a newer Headgate.",
                    "Upgrade, or restore the file from a backup.");
        }
        return id;
    }

    /** A broker that fills its disk halts in mid-write, so the instance stops while it can still do so cleanly. */
    public void requireRoom(long megabytes) {
        long free = freeMegabytes();
        if (free < megabytes) {
            throw new BadInputException(
                    root.toString(),
                    "the disk has " + free + " MB free, and " + megabytes
                            + " MB must stay free. Nothing has been lost.",
                    "Make room and start again, or lower --min-free-mb.");
        }
    }

    /** Makes it last through a power cut that files were made, moved or removed here and in the broker's folder. */
    void syncNames() {
        try {
            Utils.flushDir(kafka());
            Utils.flushDir(root);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot sync " + root + ". Check its disk.", e);
        }
    }

    long freeMegabytes() {
        return root.toFile().getUsableSpace() >> 20;
    }

    /** A UUID that names this instance in consumer groups. */
    public String instance() {
        return instance;
    }

    public Path streams() {
        return root.resolve("streams");
    }

    Path kafka() {
        return root.resolve("kafka");
    }

    @Override
    public void close() {
        try {
            lock.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
