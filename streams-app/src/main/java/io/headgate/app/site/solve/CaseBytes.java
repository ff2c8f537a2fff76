package io.headgate.app.site.solve;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/** A solve request's content: a gzipped JSON case file, which {@code headgate solve} reads as it is. */
public final class CaseBytes {

    private CaseBytes() {}

    public static ByteBuffer pack(CaseFile caseFile) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new QuickGzip(bytes)) {
            WireFormat.write(caseFile, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return ByteBuffer.wrap(bytes.toByteArray());
    }

    public static Node unpack(String name, ByteBuffer content) {
        return Documents.parse(name, text(name, content));
    }

    public static String text(String name, ByteBuffer content) {
        byte[] bytes = new byte[content.remaining()];
        content.duplicate().get(bytes);
        try {
            return Text.read(name, new ByteArrayInputStream(bytes), Documents.MAX_CASE_CHARACTERS);
        } catch (IOException e) {
            throw new BadInputException(name, "the gzip data is damaged.", "Check what else writes to solve-requests.");
        }
    }

    /** Packing happens on a stream thread, where time matters more than size. */
    private static final class QuickGzip extends GZIPOutputStream {
        QuickGzip(OutputStream out) throws IOException {
            super(out);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
