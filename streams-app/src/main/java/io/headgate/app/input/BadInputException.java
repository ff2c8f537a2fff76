package io.headgate.app.input;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.ZipException;

/** Something a user gave us that we cannot use. The message names the place, the cause and the remedy. */
public final class BadInputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public BadInputException(String message) {
        super(message);
    }

    public BadInputException(String place, String cause, String remedy) {
        super(place + ": " + cause + "\n" + remedy);
    }

    public static BadInputException unreadable(Path file, IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return new BadInputException(file.toString(), "there is no such file.", "Check the path.");
        }
        if (cause instanceof ZipException || cause instanceof EOFException) {
            return new BadInputException(
                    file.toString(), "the gzip data is damaged or cut short.", "Copy or compress it again.");
        }
        return new BadInputException(
                file.toString(),
                "cannot be read (" + cause.getMessage() + ").",
                "Check that it is a file that you may read.");
    }

    /** The message on one line, for an alert or a log. */
    public String oneLine() {
        return String.valueOf(getMessage()).replace('\n', ' ');
    }
}
