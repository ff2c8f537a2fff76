package io.headgate.app.cli;

import io.headgate.app.history.CsvOutput;
import io.headgate.app.history.FileForecast;
import io.headgate.app.history.FileOptions;
import io.headgate.app.history.SeriesFile;
import io.headgate.app.history.Times;
import io.headgate.app.history.WeatherFile;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.WeatherElement;
import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.forecast.Holidays;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "forecast",
        description = "Forecast each series of a file from its own past and the weather, and print CSV.")
final class ForecastCommand implements Runnable {
    private static final int MAX_HOURS = 24 * 366;

    @Spec
    private CommandSpec spec;

    @Mixin
    private Reading reading;

    @Parameters(paramLabel = "FILE", description = "As for import, with the oldest row first.")
    private Path file;

    @Option(
            names = "--from",
            paramLabel = "LOCAL-TIME",
            description = "The forecast's start. Only rows before it are used (default: after the last).")
    private @Nullable String from;

    @Option(names = "--hours", paramLabel = "N", description = "How far to forecast (default: ${DEFAULT-VALUE}).")
    private int hours = 24;

    @Option(
            names = "--holidays",
            split = ",",
            paramLabel = "DAY",
            description = "Days like a Sunday: 12-25, 2026-05-04 or easter+1.")
    private List<String> holidays = new ArrayList<>();

    @Option(
            names = "--weather",
            paramLabel = "FILE",
            description = "The air temperature and the rain, before the start and after it.")
    private @Nullable Path weather;

    @Option(
            names = "--temperature",
            paramLabel = "SERIES",
            description = "Of the weather file, if its name does not tell.")
    private @Nullable String temperature;

    @Option(names = "--rain", paramLabel = "SERIES", description = "Of the weather file, if its name does not tell.")
    private @Nullable String rain;

    @Option(names = "--weather-sheet", paramLabel = "SHEET", description = "Of a weather workbook with several tables.")
    private @Nullable String weatherSheet;

    @Option(names = "--band", description = "Add the ends of each series' 90%% band.")
    private boolean band;

    @Override
    public void run() {
        if (hours < 1 || hours > MAX_HOURS) {
            throw new BadInputException("--hours", "it is " + hours + ".", "Use 1 to " + MAX_HOURS + ".");
        }
        ZoneId zone = reading.zone()
                .orElseThrow(() -> new BadInputException(
                        "--zone",
                        "demand follows the local clock.",
                        "Name its time zone, such as --zone Europe/Rome."));
        Holidays days;
        try {
            days = Holidays.parse(holidays);
        } catch (InvalidModelException e) {
            throw new BadInputException("--holidays: " + e.getMessage());
        }
        FileOptions options = reading.options();
        PrintWriter err = spec.commandLine().getErr();
        new FileForecast(new SeriesFile(file, options), zone, days, Duration.ofHours(hours), err::println)
                .write(
                        from == null ? null : Times.ofOption("--from", from, zone),
                        weatherFile(options),
                        band,
                        new CsvOutput(spec.commandLine().getOut(), zone));
    }

    private @Nullable WeatherFile weatherFile(FileOptions options) {
        Map<WeatherElement, String> named = new EnumMap<>(WeatherElement.class);
        Optional.ofNullable(temperature).ifPresent(series -> named.put(WeatherElement.TEMPERATURE, series));
        Optional.ofNullable(rain).ifPresent(series -> named.put(WeatherElement.RAIN, series));
        if (weather == null && (!named.isEmpty() || weatherSheet != null)) {
            throw new BadInputException(
                    "--weather",
                    "--temperature, --rain and --weather-sheet choose from a weather file.",
                    "Name the file.");
        }
        return weather == null ? null : new WeatherFile(weather, options.forCompanion(weatherSheet), named);
    }
}
