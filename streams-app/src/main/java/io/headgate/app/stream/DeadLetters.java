package io.headgate.app.stream;

import io.headgate.app.kafka.Cluster;
import io.headgate.schemas.DeadLetter;
import java.nio.ByteBuffer;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes dead letters, and logs each with its place. */
final class DeadLetters {
    private static final Logger LOG = LoggerFactory.getLogger(DeadLetters.class);
    private static final int LONGEST_KEY = 1_000;
    private static final int LONGEST_CAUSE = 2_000;
    private static final int LONGEST_VALUE = Cluster.MAX_VALUE_BYTES - 10_000;

    private DeadLetters() {}

    static DeadLetter of(
            String topic, int partition, long offset, byte @Nullable [] key, byte @Nullable [] value, String cause) {
        String shortCause =
                cause.substring(0, Math.min(cause.length(), LONGEST_CAUSE)).replaceAll("\\p{Cc}", " ");
        LOG.warn("Dead letter from {}-{}@{}: {}", topic, partition, offset, shortCause);
        boolean truncated =
                (key != null && key.length > LONGEST_KEY) || (value != null && value.length > LONGEST_VALUE);
        return new DeadLetter(
                Instant.now(),
                topic,
                partition,
                offset,
                cut(key, LONGEST_KEY),
                cut(value, LONGEST_VALUE),
                truncated,
                shortCause);
    }

    private static @Nullable ByteBuffer cut(byte @Nullable [] bytes, int longest) {
        return bytes == null ? null : ByteBuffer.wrap(bytes, 0, Math.min(bytes.length, longest));
    }
}
