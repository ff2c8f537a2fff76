package io.headgate.app.site;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.BadInputException;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;

/** Puts a site file and the files that it names into one record, and takes those files out again. */
public final class SiteDefinitions {
    /** Of the site file and its compressed files together. It leaves room in a default broker's record. */
    public static final int MAX_BYTES = 900_000;

    private SiteDefinitions() {}

    /**
     * Makes the record of a site that was read from this text.
     *
     * @throws BadInputException if it would not fit a Kafka record
     */
    public static SiteDefinition of(Site site, String text, String source, SiteClock clock) {
        Map<String, ByteBuffer> files = packedFiles(site, text, source);
        return new SiteDefinition(site.settings().id(), text, source, clock, files);
    }

    /**
     * The files that a site's record would carry.
     *
     * @throws BadInputException if that would not fit a Kafka record
     */
    public static Map<String, ByteBuffer> packedFiles(Site site, String text, String source) {
        Map<String, ByteBuffer> files = new TreeMap<>();
        site.attachments().forEach(file -> files.put(file.name(), AttachmentFiles.pack(file.text())));
        long bytes = text.getBytes(UTF_8).length
                + files.values().stream().mapToLong(ByteBuffer::remaining).sum();
        if (bytes > MAX_BYTES) {
            throw new BadInputException(
                    source,
                    "with " + String.join(", ", files.keySet()) + " compressed, the site takes " + bytes
                            + " bytes, and a Kafka record has room for " + MAX_BYTES + ".",
                    "Take out what planning does not need, such as comments and a model's [VERTICES] and [LABELS].");
        }
        return files;
    }

    /** Finds the files that the record carries. It never reads a disk. */
    public static Attachments attachments(SiteDefinition definition) {
        return Attachments.byName((place, name) -> {
            ByteBuffer content = definition.getAttachments().get(name);
            return content == null ? Attachments.NONE.get(place).text() : AttachmentFiles.unpack(name, content);
        });
    }

    /** Whether the record holds this text, and the same files as the site that was read from it. */
    public static boolean holds(SiteDefinition definition, String text, Site site) {
        return definition.getText().equals(text)
                && site.attachments().stream().allMatch(file -> {
                    ByteBuffer content = definition.getAttachments().get(file.name());
                    return content != null
                            && AttachmentFiles.unpack(file.name(), content).equals(file.text());
                });
    }
}
