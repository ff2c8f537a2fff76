package io.headgate.app.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.input.Attachment;
import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Scan;
import io.headgate.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.SerializationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds files on their topic by hash, and remembers those last used. Safe for several threads. */
final class AttachmentStore {
    private static final Logger LOG = LoggerFactory.getLogger(AttachmentStore.class);
    private static final long MOST_CACHED_CHARACTERS = 2L * AttachmentFiles.MAX_CHARACTERS;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(50);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(2);

    private final Cluster cluster;
    /** Texts by hash, the least recently used first. */
    private final Map<String, String> cache = new LinkedHashMap<>(16, 0.75f, true);

    AttachmentStore(Cluster cluster) {
        this.cluster = cluster;
    }

    /**
     * Blocks while it reads the topic. It looks at least once, and again until {@code giveUp}, because a request can
     * become visible before the file that was committed with it, and because the registry may be away.
     *
     * @throws KafkaException if the file was not found in time, or the thread was interrupted
     */
    String text(String sha256, Instant giveUp) {
        for (long pauseNanos = FIRST_PAUSE.toNanos();
                ;
                pauseNanos = Math.min(2 * pauseNanos, LONGEST_PAUSE.toNanos())) {
            String cause = "it is not there. Check that the topic is compacted, and never deletes by age or size.";
            try {
                Optional<String> text = cached(sha256).or(() -> fetch(sha256));
                if (text.isPresent()) {
                    return text.get();
                }
            } catch (RuntimeException e) {
                if (!Cluster.isPassing(e)) {
                    throw e;
                }
                cause = String.valueOf(e.getMessage());
            }
            if (Instant.now().plusNanos(pauseNanos).isAfter(giveUp)
                    || Thread.currentThread().isInterrupted()) {
                throw new KafkaException(
                        "Cannot read the file " + sha256 + " from " + cluster.name(Topic.ATTACHMENTS) + ": " + cause);
            }
            LockSupport.parkNanos(pauseNanos);
        }
    }

    private Optional<String> fetch(String sha256) {
        byte[] key = sha256.getBytes(UTF_8);
        List<String> found = new ArrayList<>();
        Scan.raw(cluster, cluster.name(Topic.ATTACHMENTS), Instant.EPOCH, record -> {
            if (found.isEmpty() && Arrays.equals(record.key(), key)) {
                verified(sha256, record).ifPresent(found::add);
            }
        });
        found.forEach(text -> remember(sha256, text));
        return found.stream().findFirst();
    }

    private Optional<String> verified(String sha256, ConsumerRecord<byte[], byte[]> record) {
        String fault = "its text does not have the hash in its key";
        try {
            String text = AttachmentFiles.unpack(
                    sha256, cluster.decode(Topic.ATTACHMENTS, record).getContent());
            if (Attachment.of(sha256, text).sha256().equals(sha256)) {
                return Optional.of(text);
            }
        } catch (BadInputException | SerializationException e) {
            if (Cluster.isPassing(e)) {
                throw e;
            }
            fault = String.valueOf(e.getMessage());
        }
        LOG.warn("Passed over {}-{}@{}: {}", record.topic(), record.partition(), record.offset(), fault);
        return Optional.empty();
    }

    private synchronized Optional<String> cached(String sha256) {
        return Optional.ofNullable(cache.get(sha256));
    }

    private synchronized void remember(String sha256, String text) {
        cache.put(sha256, text);
        long characters = cache.values().stream().mapToLong(String::length).sum();
        for (Iterator<String> oldest = cache.values().iterator(); characters > MOST_CACHED_CHARACTERS; ) {
            characters -= oldest.next().length();
            oldest.remove();
        }
    }
}
