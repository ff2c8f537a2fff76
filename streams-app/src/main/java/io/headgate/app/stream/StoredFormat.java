package io.headgate.app.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.schemas.AvroTypes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;

/**
 * State parts and site events as bytes: Avro's single-object encoding, which names the writer's schema by fingerprint.
 *
 * <p>Every schema ever written is a line of {@code stored-schemas.jsonl}, so state needs no registry and old state
 * resolves to the present classes. To change a record, keep it readable from its earlier versions and append its new
 * schema there. {@code StoredFormatTest} checks both, and prints the line.
 */
public final class StoredFormat {
    private static final short MARKER = (short) 0x01C3;
    private static final int HEADER_BYTES = 10;

    /** Most records are smaller than this, so their buffer never grows. */
    private static final int USUAL_BYTES = 128;

    private static final Map<Long, Schema> WRITTEN = load();
    private static final Map<Long, BinaryMessageDecoder<SpecificRecord>> DECODERS = new ConcurrentHashMap<>();
    private static final Map<Class<?>, BinaryMessageEncoder<SpecificRecord>> ENCODERS = new ConcurrentHashMap<>();

    private StoredFormat() {}

    private static Map<Long, Schema> load() {
        AvroTypes.trust();
        try (InputStream in = StoredFormat.class.getResourceAsStream("stored-schemas.jsonl")) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .map(line -> new Schema.Parser().parse(line))
                    .collect(Collectors.toMap(SchemaNormalization::parsingFingerprint64, schema -> schema));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Collection<Schema> written() {
        return WRITTEN.values();
    }

    public static byte[] encode(SpecificRecord record) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(USUAL_BYTES);
        try {
            ENCODERS.computeIfAbsent(record.getClass(), type -> encoderFor(record))
                    .encode(record, bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static BinaryMessageEncoder<SpecificRecord> encoderFor(SpecificRecord record) {
        long fingerprint = SchemaNormalization.parsingFingerprint64(record.getSchema());
        if (!WRITTEN.containsKey(fingerprint)) {
            throw new IllegalStateException(
                    record.getSchema().getName() + " is not in stored-schemas.jsonl, so it could not be read back.");
        }
        return new BinaryMessageEncoder<>(SpecificData.getForClass(record.getClass()), record.getSchema());
    }

    public static SpecificRecord decode(byte[] bytes) {
        return decode(ByteBuffer.wrap(bytes));
    }

    public static SpecificRecord decode(ByteBuffer buffer) {
        ByteBuffer bytes = buffer.slice().order(ByteOrder.LITTLE_ENDIAN);
        if (bytes.remaining() < HEADER_BYTES || bytes.getShort() != MARKER) {
            throw new SerializationException(
                    "The value is not in Headgate's stored format. Only Headgate may write to this topic.");
        }
        try {
            // Avro's decoder reads one class, so the fingerprint has to choose the decoder first.
            return DECODERS.computeIfAbsent(bytes.getLong(), StoredFormat::decoderFor)
                    .decode(buffer.slice());
        } catch (IOException | AvroRuntimeException e) {
            throw new SerializationException("A stored value is damaged: " + e, e);
        }
    }

    private static BinaryMessageDecoder<SpecificRecord> decoderFor(long fingerprint) {
        Schema written = WRITTEN.get(fingerprint);
        if (written == null) {
            throw new NewerFormatException();
        }
        Class<?> type = SpecificData.get().getClass(written);
        BinaryMessageDecoder<SpecificRecord> decoder = new BinaryMessageDecoder<>(
                SpecificData.getForClass(type), AvroTypes.schemaOf(type.asSubclass(SpecificRecord.class)));
        decoder.addSchema(written);
        return decoder;
    }

    /** Skipping such a value would lose it, so the instance stops instead. */
    static final class NewerFormatException extends IllegalStateException {
        private static final long serialVersionUID = 1L;

        NewerFormatException() {
            super("The stored state was written by a newer Headgate. Upgrade this instance.");
        }
    }
}
