package io.headgate.app.watch;

import io.headgate.app.input.BadInputException;
import io.headgate.app.recording.Scratch;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.stream.Stream;

/** A private copy of a dropped file. A file is read several times, and its writer may come back meanwhile. */
final class Snapshot implements AutoCloseable {
    /** The copy, its values in order of time, and perhaps their records in the embedded broker. */
    private static final int ROOM_FACTOR = 4;

    private final Path folder;
    private final Path copy;

    /** Whatever {@code folder} holds was left by a process that was killed, and is deleted. */
    Snapshot(Path folder) throws IOException {
        this.folder = folder;
        copy = folder.resolve("copy");
        close();
        Files.createDirectories(folder);
    }

    /** Returns false if the file changed, or went, since it was found. */
    boolean take(FolderScan.Found file) throws IOException {
        if (file.path().toFile().length() > folder.toFile().getUsableSpace() / ROOM_FACTOR) {
            throw new BadInputException(
                    file.path().toString(),
                    "it is too large for the room on the data folder's disk.",
                    "Make room, or split it, and drop it again.");
        }
        try (InputStream in = Files.newInputStream(file.path())) {
            Files.copy(in, copy);
        } catch (AccessDeniedException e) {
            throw BadInputException.unreadable(file.path(), e);
        } catch (NoSuchFileException e) {
            return false;
        }
        return FolderScan.versionOf(file.path()).equals(file.version());
    }

    Path file() {
        return copy;
    }

    Scratch scratch() {
        return new Scratch(folder);
    }

    /** Of the copy's first bytes. */
    String digest(long length) throws IOException {
        try (InputStream in = Files.newInputStream(copy)) {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            byte[] buffer = new byte[1 << 16];
            for (long left = length; left > 0; left -= buffer.length) {
                digest.update(buffer, 0, in.readNBytes(buffer, 0, (int) Math.min(left, buffer.length)));
            }
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256.", e);
        }
    }

    @Override
    public void close() throws IOException {
        if (Files.exists(folder)) {
            try (Stream<Path> all = Files.walk(folder)) {
                for (Path entry : all.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(entry);
                }
            }
        }
    }
}
