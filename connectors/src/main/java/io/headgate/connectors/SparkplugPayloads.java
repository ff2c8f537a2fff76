package io.headgate.connectors;

import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;

/** Whole Sparkplug B messages, in Eclipse Tahu's encoding. */
final class SparkplugPayloads {
    private static final int MAX_BYTES = 16 << 20;
    private static final String COMPRESSED = "SPBV1.0_COMPRESSED";

    private SparkplugPayloads() {}

    static Payload decode(byte[] bytes) throws IOException {
        Payload payload = parse(bytes);
        if (!payload.getUuid().equals(COMPRESSED)) {
            return payload;
        }
        boolean gzip = payload.getMetricsList().stream()
                .anyMatch(metric -> metric.getName().equals("algorithm")
                        && metric.getStringValue().equalsIgnoreCase("gzip"));
        InputStream body = payload.getBody().newInput();
        try (InputStream in = gzip ? new GZIPInputStream(body) : new InflaterInputStream(body)) {
            return parse(in.readNBytes(MAX_BYTES + 1));
        }
    }

    private static Payload parse(byte[] bytes) throws IOException {
        if (bytes.length > MAX_BYTES) {
            throw new IOException("It has more than 16 MB.");
        }
        return Payload.parseFrom(bytes);
    }

    /** The number that ties a node's death to the birth of the same session. */
    static OptionalLong sessionNumber(Payload payload) {
        return payload.getMetricsList().stream()
                .filter(metric -> metric.getName().equals("bdSeq"))
                .mapToLong(metric -> metric.hasIntValue() ? metric.getIntValue() : metric.getLongValue())
                .findFirst();
    }

    static byte[] rebirthRequest(Instant now) {
        return command(
                Payload.Metric.newBuilder()
                        .setName("Node Control/Rebirth")
                        .setDatatype(DataType.Boolean_VALUE)
                        .setBooleanValue(true)
                        .build(),
                now);
    }

    /** A command has a time and no sequence number. */
    static byte[] command(Payload.Metric metric, Instant now) {
        return Payload.newBuilder()
                .setTimestamp(now.toEpochMilli())
                .addMetrics(metric.toBuilder().setTimestamp(now.toEpochMilli()))
                .build()
                .toByteArray();
    }
}
