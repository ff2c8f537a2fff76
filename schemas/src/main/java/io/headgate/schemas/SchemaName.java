package io.headgate.schemas;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.apache.kafka.common.errors.SerializationException;

/**
 * How a record names its writer's schema: by id after a zero byte, or by GUID after a one.
 *
 * @param path where the registry serves that schema
 */
record SchemaName(String path) {
    static final byte BY_ID = 0;
    private static final byte BY_GUID = 1;

    static SchemaName ofId(int id) {
        return new SchemaName("/schemas/ids/" + id);
    }

    /** Reads a name from the start of a value or of a header, and leaves the buffer after it. */
    static SchemaName read(ByteBuffer bytes) {
        int form = bytes.hasRemaining() ? bytes.get() : -1;
        if (form == BY_ID && bytes.remaining() >= Integer.BYTES) {
            return ofId(bytes.getInt());
        }
        if (form == BY_GUID && bytes.remaining() >= 2 * Long.BYTES) {
            return new SchemaName("/schemas/guids/" + new UUID(bytes.getLong(), bytes.getLong()));
        }
        throw new SerializationException("The value is not in Confluent's wire format, which starts with a zero byte"
                + " and a schema id. Send Avro through a schema registry serializer.");
    }

    @Override
    public String toString() {
        return path.substring(path.lastIndexOf('/') + 1);
    }
}
