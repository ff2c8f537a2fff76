package io.headgate.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.input.BadInputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A file that is opened before the work, so that a wrong path fails early, and that replaces an old one only when whole. */
final class OutputFile implements AutoCloseable {
    private final @Nullable Path target;
    private final PrintWriter out;

    /** With no target, what is written goes nowhere. */
    OutputFile(@Nullable Path target) {
        this(target, UTF_8);
    }

    OutputFile(@Nullable Path target, Charset charset) {
        this.target = target;
        try {
            if (target != null && Files.isDirectory(target)) {
                throw new IOException("it is a folder");
            }
            Optional.ofNullable(target).ifPresent(file -> draftOf(file).toFile().deleteOnExit());
            out = new PrintWriter(
                    target == null ? Writer.nullWriter() : Files.newBufferedWriter(draftOf(target), charset));
        } catch (IOException e) {
            throw new BadInputException(
                    String.valueOf(target),
                    "cannot be written (" + e + ").",
                    "Name a file in a folder that you may write to.");
        }
    }

    private static Path draftOf(Path target) {
        return Path.of(target + "." + ProcessHandle.current().pid() + ".part");
    }

    PrintWriter out() {
        return out;
    }

    void keep() {
        out.close();
        try {
            if (target != null && out.checkError()) {
                throw new IOException("Cannot write " + target + ". Check that the disk has room.");
            } else if (target != null) {
                Files.move(draftOf(target), target, StandardCopyOption.REPLACE_EXISTING);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        out.close();
        try {
            if (target != null) {
                Files.deleteIfExists(draftOf(target));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
