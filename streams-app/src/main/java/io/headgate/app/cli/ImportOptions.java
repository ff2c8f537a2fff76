package io.headgate.app.cli;

import io.headgate.app.history.FileOptions;
import io.headgate.app.history.Importer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How files become records, on the command line of {@code import} or in a watched folder's options file. */
final class ImportOptions {
    @Mixin
    private Reading reading;

    @Option(names = "--as", paramLabel = "CONTENT", description = "readings (the default), demand, prices or orders.")
    private Importer.@Nullable Content content;

    @Option(names = "--to", paramLabel = "UNIT", description = "Convert readings of this unit's dimension to it.")
    private List<String> targets = new ArrayList<>();

    @Option(
            names = "--shift-minutes",
            paramLabel = "N",
            description = "Stamp each reading, price or demand this much later, or earlier if it is negative.")
    private int shiftMinutes;

    @Option(names = "--strict", description = "Send nothing if any row is refused.")
    private boolean strict;

    Optional<Importer.Content> content() {
        return Optional.ofNullable(content);
    }

    /** An importer that has checked the files, and has told {@code report} what it found. */
    Importer checked(
            List<Path> files, String site, Importer.Content as, Optional<ZoneId> usualZone, Consumer<String> report) {
        FileOptions options = reading.options();
        Importer importer = new Importer(
                files,
                usualZone.map(options::orInZone).orElse(options),
                site,
                as,
                targets,
                Duration.ofMinutes(shiftMinutes),
                report);
        importer.check(strict).forEach(tally -> report.accept(tally.report()));
        return importer;
    }
}
