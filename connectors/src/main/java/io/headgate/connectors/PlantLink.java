package io.headgate.connectors;

import io.headgate.schemas.Quality;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** One connection to a plant. After any failure it is closed and a new one is made, so nothing can wait in a queue. */
interface PlantLink extends AutoCloseable {
    Duration PATIENCE = Duration.ofSeconds(5);

    /** {@code problem} says why the quality is not good, with the device's status code and the remedy, or is empty. */
    record Sample(PlantSettings.Tag tag, Instant time, double value, Quality quality, String problem) {
        Sample(PlantSettings.Tag tag, Instant time, double value, Quality quality) {
            this(tag, time, value, quality, "");
        }
    }

    /** The plant refused one write, or did not show it on read-back. The connection itself is sound. */
    final class WriteRefusedException extends IOException {
        private static final long serialVersionUID = 1L;

        WriteRefusedException(String causeAndRemedy) {
            super(causeAndRemedy);
        }
    }

    /** A set-point for one address, in the plant's unit. */
    record Write(String address, double value, Instant validUntil) {}

    /** What has come since the last call. */
    List<Sample> read() throws IOException;

    /**
     * Writes a set-point, and returns once it is confirmed as far as the protocol allows.
     *
     * @throws WriteRefusedException if only this address is at fault
     */
    void write(String address, double value, Instant validUntil) throws IOException;

    /**
     * Writes and confirms each set-point that it can, and returns the cause of each refusal by its address. It stops
     * early once {@code wanted} is false, and then the result proves nothing about the other addresses.
     */
    default Map<String, String> writeAll(List<Write> writes, BooleanSupplier wanted) throws IOException {
        Map<String, String> refusals = new HashMap<>();
        for (Write write : writes) {
            if (!wanted.getAsBoolean()) {
                break;
            }
            try {
                write(write.address(), write.value(), write.validUntil());
            } catch (WriteRefusedException e) {
                refusals.put(write.address(), Failures.describe(e));
            }
        }
        return refusals;
    }

    /** Writes the heartbeat's count. */
    default void beat(String address, int count, Instant validUntil) throws IOException {
        write(address, count, validUntil);
    }

    /** Why an address could not be written, as far as that can be told without writing to it. */
    default Optional<String> writeObstacle(String address) throws IOException {
        return Optional.empty();
    }

    /** A line for each of the first addresses that the server offers, for a person who is setting the link up. */
    default List<String> browse(int most) throws IOException {
        return List.of();
    }

    /** Something that is amiss although the link works, such as a device's clock, with the remedy. */
    default Optional<String> warning() {
        return Optional.empty();
    }

    @Override
    void close();
}
