package io.headgate.app.released;

import io.headgate.schemas.AvroTypes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;

/** Avro container files. Each keeps the schema that it was written with, and is read with today's. */
public final class AvroFiles {
    private AvroFiles() {}

    public static void write(Path file, Schema schema, List<?> records) throws IOException {
        try (DataFileWriter<Object> writer = new DataFileWriter<>(
                        new SpecificDatumWriter<>(schema, SpecificData.getForSchema(schema)))
                .setCodec(CodecFactory.deflateCodec(9))
                .create(schema, file.toFile())) {
            for (Object record : records) {
                writer.append(record);
            }
        }
    }

    static <T> List<T> read(Path file, Schema schema) throws IOException {
        AvroTypes.trust();
        List<T> records = new ArrayList<>();
        try (DataFileReader<T> reader = new DataFileReader<>(
                file.toFile(), new SpecificDatumReader<>(schema, schema, SpecificData.getForSchema(schema)))) {
            reader.forEach(records::add);
        }
        return records;
    }
}
