package io.headgate.app.cli;

import io.headgate.app.history.CsvOutput;
import io.headgate.app.history.FileForecast;
import io.headgate.app.history.SeriesFile;
import io.headgate.app.history.Times;
import io.headgate.app.input.BadInputException;
import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.forecast.Holidays;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "forecast", description = "Forecast each series of a file from its own past, and print CSV.")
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
        PrintWriter err = spec.commandLine().getErr();
        new FileForecast(new SeriesFile(file, reading.options()), zone, days, Duration.ofHours(hours), err::println)
                .write(
                        from == null ? null : Times.ofOption("--from", from, zone),
                        band,
                        new CsvOutput(spec.commandLine().getOut(), zone));
    }
}
