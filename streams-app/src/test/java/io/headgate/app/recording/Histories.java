package io.headgate.app.recording;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.history.FileOptions;
import io.headgate.app.history.OptionUse;
import io.headgate.app.site.Site;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Reads a site's history from files as the commands do, for tests that look inside it. */
public final class Histories {
    private Histories() {}

    /** Its temporary files go into a new folder beside the first export. */
    public static History of(Site site, Path... exports) throws IOException {
        return read(site, exports[0].getParent(), exports);
    }

    /** A history with nothing in it. */
    public static History none(Site site, Path folder) throws IOException {
        return read(site, folder);
    }

    private static History read(Site site, Path folder, Path... exports) throws IOException {
        Scratch scratch = new Scratch(Files.createTempDirectory(folder, "scratch"));
        FileOptions options = new FileOptions(
                UTF_8,
                null,
                site.settings().zone(),
                null,
                null,
                null,
                List.of(),
                Map.of(),
                false,
                List.of(),
                List.of(),
                null,
                null,
                null,
                new OptionUse());
        try (Announcements announcements = new Announcements(scratch)) {
            return new FileSource(site, StatedSorts.NONE, scratch, announcements)
                    .read(List.of(exports), List.of(), options, line -> {})
                    .history(line -> {});
        }
    }
}
