package io.headgate.connectors;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.NoSuchFileException;
import java.util.Objects;
import java.util.stream.Stream;

/** Words an exception for an operator. */
final class Failures {
    private Failures() {}

    /** The first message that is more than a wrapper's copy of its cause, as a sentence. */
    static String describe(Throwable failure) {
        Throwable told = Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(10)
                .filter(one -> one.getMessage() != null && !one.getMessage().equals(String.valueOf(one.getCause())))
                .findFirst()
                .orElse(failure);
        String message = requireNonNullElse(told.getMessage(), told.getClass().getSimpleName())
                .strip();
        if (told instanceof NoSuchFileException) {
            return "There is no file " + message + ". Check the path in the connector's settings.";
        }
        return message.endsWith(".") ? message : message + ".";
    }
}
