package io.headgate.app.cli;

import io.headgate.app.Kinds;
import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteDefinitions;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A site file that has been read and found valid. */
record SiteFile(String source, String text, Site site) {
    static SiteFile of(String source, String text, Attachments attachments) {
        return new SiteFile(source, text, Kinds.ALL.read(source, text, attachments));
    }

    /** A site from the topics, which has no files but those that its record carries. */
    static SiteFile of(String source, SiteDefinition definition) {
        return of(source, definition.getText(), SiteDefinitions.attachments(definition));
    }

    static SiteFile read(Path file) {
        SiteFile read =
                of(file.toString(), Text.read(file, Documents.MAX_SITE_CHARACTERS), AttachmentFiles.beside(file));
        // A site that is too large for its record is refused now, before anything is started or sent.
        SiteDefinitions.packedFiles(read.site(), read.text(), String.valueOf(file.getFileName()));
        return read;
    }

    static SiteFile example(String kind) {
        return of("examples/" + kind + ".yaml", packaged(kind + ".yaml"), Attachments.byName(SiteFile::besideExample));
    }

    private static String besideExample(Node place, String name) {
        URL file = Kinds.class.getResource("examples/" + name);
        if (file == null) {
            throw place.fault("there is no file examples/" + name + " in this build.", "Build Headgate again.");
        }
        try {
            return AttachmentFiles.read(name, file::openStream);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** One of the files in examples/. */
    static String packaged(String name) {
        try (InputStream in = Kinds.class.getResourceAsStream("examples/" + name)) {
            return Text.read(name, in, Documents.MAX_SITE_CHARACTERS);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static List<SiteFile> readAll(List<Path> paths) {
        Map<String, SiteFile> byId = new LinkedHashMap<>();
        for (Path path : paths) {
            SiteFile file = read(path);
            SiteFile other = byId.put(file.site().settings().id(), file);
            if (other != null) {
                throw new BadInputException(
                        file.source(), "the site has the same id as " + other.source() + ".", "Rename one of them.");
            }
        }
        return List.copyOf(byId.values());
    }

    SiteDefinition definition(SiteClock clock) {
        return SiteDefinitions.of(site, text, String.valueOf(Path.of(source).getFileName()), clock);
    }
}
