package io.headgate.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.history.FileOptions;
import java.nio.charset.Charset;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what a data file leaves unsaid. */
final class Reading {
    @Option(
            names = "--unit",
            paramLabel = "[PATTERN=]UNIT",
            description = "For series whose header names none, or only for those like 'L_*'.")
    private List<String> units = new ArrayList<>();

    @Option(
            names = "--column",
            paramLabel = "OLD=NEW",
            description = "Read this series under a new name. Except in a backtest, others are then left out.")
    private Map<String, String> columns = new LinkedHashMap<>();

    @Option(names = "--zone", description = "The time zone of times without an offset.")
    private @Nullable ZoneId zone;

    @Option(
            names = "--start",
            paramLabel = "TIME",
            description = "The first column counts hours from this time, such as 2026-01-01T00:00:00Z.")
    private @Nullable Instant start;

    @Option(
            names = "--date-order",
            paramLabel = "ORDER",
            description = "dmy, mdy or ymd, if no date in the file tells.")
    private FileOptions.@Nullable DateOrder dateOrder;

    @Option(names = "--decimal", paramLabel = "MARK", description = "point or comma, if no number in the file tells.")
    private FileOptions.@Nullable DecimalMark decimal;

    @Option(names = "--encoding", description = "Of a file without a byte-order mark (default: UTF-8).")
    private Charset encoding = UTF_8;

    @Option(names = "--sheet", description = "Of a workbook with several tables.")
    private @Nullable String sheet;

    Optional<ZoneId> zone() {
        return Optional.ofNullable(zone);
    }

    /** For one file, in which {@code --column} also chooses. */
    FileOptions options() {
        return new FileOptions(encoding, sheet, zone, start, dateOrder, decimal, units, columns, !columns.isEmpty());
    }

    /** For all of a site's files. */
    FileOptions options(ZoneId sitesZone) {
        return new FileOptions(
                encoding, sheet, zone().orElse(sitesZone), start, dateOrder, decimal, units, columns, false);
    }
}
