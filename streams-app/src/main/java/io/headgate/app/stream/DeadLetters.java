package io.headgate.app.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.stored.SiteEvent;
import io.headgate.schemas.DeadLetter;
import io.headgate.schemas.LetterHeader;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes dead letters, and logs each with its place. */
public final class DeadLetters {
    private static final Logger LOG = LoggerFactory.getLogger(DeadLetters.class);
    private static final int LONGEST_KEY = 1_000;
    private static final int LONGEST_CAUSE = 2_000;
    private static final int LONGEST_HEADERS = 8_000;
    private static final int LONGEST_VALUE = Cluster.MAX_VALUE_BYTES - 40_000;

    private DeadLetters() {}

    static DeadLetter of(ConsumerRecord<byte[], byte[]> record, String cause) {
        String shortCause =
                cause.substring(0, Math.min(cause.length(), LONGEST_CAUSE)).replaceAll("\\p{Cc}", " ");
        LOG.warn("Dead letter from {}-{}@{}: {}", record.topic(), record.partition(), record.offset(), shortCause);
        List<LetterHeader> headers = kept(record.headers());
        boolean truncated = (record.key() != null && record.key().length > LONGEST_KEY)
                || (record.value() != null && record.value().length > LONGEST_VALUE);
        return new DeadLetter(
                Instant.now(),
                record.topic(),
                record.partition(),
                record.offset(),
                cut(record.key(), LONGEST_KEY),
                cut(record.value(), LONGEST_VALUE),
                truncated,
                shortCause,
                headers,
                record.timestamp() < 0 ? null : Instant.ofEpochMilli(record.timestamp()));
    }

    /** A record of a topology as a consumer would have read it. */
    static ConsumerRecord<byte[], byte[]> asRead(RecordMetadata place, Record<byte[], byte[]> record) {
        return asRead(
                place.topic(),
                place.partition(),
                place.offset(),
                record.timestamp(),
                record.key(),
                record.value(),
                record.headers());
    }

    /** The input that became this event, with this value. */
    static ConsumerRecord<byte[], byte[]> asRead(SiteEvent event, byte[] value) {
        Headers headers = new RecordHeaders();
        event.getHeaders().forEach(header -> headers.add(header.getName(), bytesOf(header.getValue())));
        return asRead(
                event.getTopic(),
                event.getPartition(),
                event.getOffset(),
                event.getReceivedAt().toEpochMilli(),
                event.getSite().getBytes(UTF_8),
                value,
                headers);
    }

    /** The record that a letter holds. */
    public static ConsumerRecord<byte[], byte[]> asRead(DeadLetter letter) {
        Headers headers = new RecordHeaders();
        letter.getHeaders().forEach(header -> headers.add(header.getName(), bytesOf(header.getValue())));
        return asRead(
                letter.getTopic(),
                letter.getPartition(),
                letter.getOffset(),
                requireNonNullElse(letter.getSentAt(), letter.getTime()).toEpochMilli(),
                bytesOf(letter.getKey()),
                bytesOf(letter.getValue()),
                headers);
    }

    private static ConsumerRecord<byte[], byte[]> asRead(
            String topic,
            int partition,
            long offset,
            long millis,
            byte @Nullable [] key,
            byte @Nullable [] value,
            Headers headers) {
        return new ConsumerRecord<>(
                topic,
                partition,
                offset,
                millis,
                TimestampType.LOG_APPEND_TIME,
                ConsumerRecord.NULL_SIZE,
                ConsumerRecord.NULL_SIZE,
                key,
                value,
                headers,
                Optional.empty());
    }

    /** The headers that fit, in their order. */
    static List<LetterHeader> kept(Headers headers) {
        List<LetterHeader> kept = new ArrayList<>();
        int room = LONGEST_HEADERS;
        for (Header header : headers) {
            int size = 1 + header.key().length() + (header.value() == null ? 0 : header.value().length);
            if (size <= room) {
                room -= size;
                kept.add(new LetterHeader(header.key(), cut(header.value(), LONGEST_HEADERS)));
            }
        }
        return kept;
    }

    private static @Nullable ByteBuffer cut(byte @Nullable [] bytes, int longest) {
        return bytes == null ? null : ByteBuffer.wrap(bytes, 0, Math.min(bytes.length, longest));
    }

    private static byte @Nullable [] bytesOf(@Nullable ByteBuffer buffer) {
        return buffer == null ? null : Utils.toArray(buffer);
    }
}
