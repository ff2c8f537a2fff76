package io.headgate.app.hydraulics;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;

/** Prints one JSON object as it is written, since a large model's heads would not fit in memory as a tree. */
final class JsonOutput {
    private static final double TENTHS_OF_A_MILLIMETRE = 1e4;

    interface Fields {
        void write(JsonGenerator json) throws IOException;
    }

    private JsonOutput() {}

    static void print(PrintWriter out, Fields fields) {
        try (JsonGenerator json = JsonMapper.builder()
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
                .build()
                .createGenerator(out)) {
            json.writeStartObject();
            fields.write(json);
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        out.println();
    }

    /** What is not known is null. */
    static void writeMetres(JsonGenerator json, double metres) throws IOException {
        if (Double.isFinite(metres)) {
            json.writeNumber(Math.rint(metres * TENTHS_OF_A_MILLIMETRE) / TENTHS_OF_A_MILLIMETRE);
        } else {
            json.writeNull();
        }
    }
}
