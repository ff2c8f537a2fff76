package io.headgate.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.history.FileOptions;
import io.headgate.app.history.OptionUse;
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

    @Option(
            names = "--missing",
            paramLabel = "TEXT",
            description = "A number or word that marks a gap. With none, -9999 and its like are values.")
    private List<String> missing = new ArrayList<>();

    @Option(
            names = "--good-quality",
            split = ",",
            paramLabel = "CODE",
            description = "The quality codes that mean good, if the file has codes of its own.")
    private List<String> goodQualities = new ArrayList<>();

    @Option(
            names = "--first-hour",
            paramLabel = "N",
            description = "0 or 1: the number of the hour that starts at midnight, if the file does not tell.")
    private @Nullable Integer firstHour;

    @Option(
            names = "--period-minutes",
            paramLabel = "N",
            description = "The length of a day's numbered periods, if the file has no whole day.")
    private @Nullable Integer periodMinutes;

    @Option(
            names = "--repeats",
            paramLabel = "WHICH",
            description = "first or last: which to keep of a series' different values at one time.")
    private FileOptions.@Nullable Keep repeats;

    Optional<ZoneId> zone() {
        return Optional.ofNullable(zone);
    }

    /** For one file, in which {@code --column} also chooses. */
    FileOptions options() {
        return options(zone, !columns.isEmpty());
    }

    /** For all of a site's files. Keep the result, since it is what remembers which options had an effect. */
    FileOptions options(ZoneId sitesZone) {
        return options(zone().orElse(sitesZone), false);
    }

    private FileOptions options(@Nullable ZoneId usualZone, boolean onlyNamed) {
        return new FileOptions(
                encoding,
                sheet,
                usualZone,
                start,
                dateOrder,
                decimal,
                units,
                columns,
                onlyNamed,
                missing,
                goodQualities,
                firstHour,
                periodMinutes,
                repeats,
                new OptionUse());
    }
}
