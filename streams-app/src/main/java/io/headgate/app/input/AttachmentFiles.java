package io.headgate.app.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.solvers.Wording;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;

/** Reads attachments from a folder or from bytes, and compresses them. Text that is not UTF-8 is taken for Latin-1. */
public final class AttachmentFiles {
    /** A case that embeds a file of this length can still be read. */
    public static final int MAX_CHARACTERS = 16_000_000;

    /** Bytes that can be read twice. */
    @FunctionalInterface
    public interface Source {
        InputStream open() throws IOException;
    }

    private AttachmentFiles() {}

    /** Paths start from the folder of this file. One that leads nowhere is tried from the working folder, where init may have written it. */
    public static Attachments beside(Path file) {
        return in(file.toAbsolutePath().resolveSibling(""), "the folder of " + file.getFileName());
    }

    /** Paths start from the working folder. */
    public static Attachments inWorkingFolder() {
        return in(Path.of("").toAbsolutePath(), "the working folder");
    }

    private static Attachments in(Path folder, String folderInWords) {
        return Attachments.byName((place, name) -> {
            try {
                Path file = Files.exists(folder.resolve(name)) || !Files.exists(Path.of(name))
                        ? folder.resolve(name)
                        : Path.of(name);
                return read(file.toString(), () -> Files.newInputStream(file));
            } catch (InvalidPathException e) {
                throw place.fault(Wording.quote(name) + " cannot be a path.", "Check its characters.");
            } catch (NoSuchFileException e) {
                throw place.fault(
                        "there is no file " + e.getFile() + ".",
                        "Put the file there, or correct the path, which starts from " + folderInWords + ".");
            } catch (IOException e) {
                throw place.fault(
                        "the file that this names cannot be used.",
                        String.valueOf(BadInputException.unreadable(folder.resolve(name), e)
                                .getMessage()));
            }
        });
    }

    public static String read(String name, Source source) throws IOException {
        String text = read(name, source, UTF_8);
        return text.indexOf(Text.UNDECODABLE) < 0 ? text : read(name, source, ISO_8859_1);
    }

    private static String read(String name, Source source, Charset usual) throws IOException {
        try (InputStream in = source.open()) {
            return Text.read(name, Text.reader(in, usual), MAX_CHARACTERS);
        }
    }

    public static ByteBuffer pack(String text) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return ByteBuffer.wrap(bytes.toByteArray());
    }

    public static String unpack(String name, ByteBuffer content) {
        byte[] bytes = new byte[content.remaining()];
        content.duplicate().get(bytes);
        try {
            return read(name, () -> new ByteArrayInputStream(bytes));
        } catch (IOException e) {
            throw new BadInputException(name, "the gzip data is damaged or cut short.", "Send the site again.");
        }
    }
}
