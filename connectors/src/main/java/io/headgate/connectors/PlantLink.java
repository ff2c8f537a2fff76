package io.headgate.connectors;

import io.headgate.schemas.Quality;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** One connection to a plant. After any failure it is closed and a new one is made, so nothing can wait in a queue. */
interface PlantLink extends AutoCloseable {
    Duration PATIENCE = Duration.ofSeconds(5);

    record Sample(PlantSettings.Tag tag, Instant time, double value, Quality quality) {}

    /** What has come since the last call. */
    List<Sample> read() throws IOException;

    void write(String address, double value, Instant validUntil) throws IOException;

    @Override
    void close();
}
