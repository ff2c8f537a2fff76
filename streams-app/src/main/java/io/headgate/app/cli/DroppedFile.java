package io.headgate.app.cli;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.feed.Screen;
import io.headgate.app.feed.Series;
import io.headgate.app.history.Importer;
import io.headgate.app.history.Importer.Content;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.PriceUnit;
import io.headgate.app.input.Text;
import io.headgate.app.recording.ReadingSpool;
import io.headgate.app.recording.Scratch;
import io.headgate.app.site.Site;
import io.headgate.app.watch.FileReader;
import io.headgate.app.watch.Placement;
import io.headgate.schemas.SensorReading;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import picocli.CommandLine;

/** Reads a watched folder's file as {@code import} does, and works out from the site what nobody is there to say. */
public final class DroppedFile {
    private static final int LONGEST_OPTIONS = 100_000;
    private static final int MOST_NOTES = 10;

    private final Path file;
    private final Screen screen;
    private final Site site;
    private final ImportOptions options;
    private final Consumer<String> report;
    private final Instant now = Instant.now();

    private DroppedFile(Path file, Placement placement, Consumer<String> report) {
        this.file = file;
        this.report = report;
        screen = placement.screen();
        site = screen.site();
        options = placement.options().map(DroppedFile::optionsIn).orElseGet(() -> parse(Stream.of()));
    }

    /** A {@link FileReader}. */
    public static FileReader.Checked check(Path file, Placement placement, Scratch scratch, Consumer<String> report) {
        DroppedFile dropped = new DroppedFile(file, placement, report);
        Content content = placement.content().or(dropped.options::content).orElseGet(dropped::inferContent);
        return switch (content) {
            case READINGS -> dropped.readings(scratch);
            case DEMAND, PRICES -> dropped.forecasts(content);
            case ORDERS ->
                throw new BadInputException("--as", "a watched folder takes no orders.", "Use headgate import.");
        };
    }

    /** A line holds one option, and the rest of the line is its value. */
    private static ImportOptions optionsIn(Path file) {
        try {
            return parse(Text.read(file, LONGEST_OPTIONS)
                    .lines()
                    .map(Text::tidy)
                    .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                    .flatMap(line -> Stream.of(line.split("[\\s=]+", 2)))
                    .map(word -> word.replaceFirst("^([\"'])(.*)\\1$", "$2")));
        } catch (CommandLine.ParameterException e) {
            throw new BadInputException(
                    file.toString(), e.getMessage() + ".", "Write one option of headgate import on each line.");
        }
    }

    private static ImportOptions parse(Stream<String> words) {
        ImportOptions parsed = new ImportOptions();
        new CommandLine(parsed)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .parseArgs(words.toArray(String[]::new));
        return parsed;
    }

    private Importer checkedAs(Content content, Consumer<String> lines) {
        return options.checked(
                List.of(file), screen.id(), content, Optional.of(site.settings().zone()), lines);
    }

    /** Prices show by their unit. A demand's meter and its forecast look alike, but only one can lie mostly ahead. */
    private Content inferContent() {
        Map<String, String> units = new HashMap<>();
        long[] aheadLessPast = {0};
        checkedAs(Content.READINGS, line -> {}).sendTo(record -> {
            SensorReading reading = (SensorReading) record;
            units.put(reading.getTag(), reading.getUnit());
            aheadLessPast[0] += screen.isInTheFuture(reading.getTime(), now) ? 1 : -1;
        });
        boolean measures = site.allSensors().stream().anyMatch(sensor -> units.containsKey(sensor.tag()));
        if (!measures
                && units.values().stream()
                        .allMatch(unit -> PriceUnit.parse(unit).isPresent())) {
            return Content.PRICES;
        }
        boolean mayBeForecast =
                units.keySet().stream().allMatch(name -> site.demands().contains(name) || isWeather(name));
        return aheadLessPast[0] > 0 && mayBeForecast ? Content.DEMAND : Content.READINGS;
    }

    private boolean isWeather(String name) {
        return site.settings().weather().elementOf(name).isPresent();
    }

    private FileReader.Checked readings(Scratch scratch) {
        Importer importer = checkedAs(Content.READINGS, report);
        ReadingSpool trial = spool(importer, scratch, line -> {});
        requireSomeUse(sink -> trial.sendInOrder(screen.id(), sink::accept));
        ReadingSpool spool = spool(importer, scratch, report);
        return new FileReader.Checked(Content.READINGS.topic(), sink -> spool.sendInOrder(screen.id(), sink::accept));
    }

    private ReadingSpool spool(Importer importer, Scratch scratch, Consumer<String> lines) {
        ReadingSpool spool = new ReadingSpool(scratch, file.toString());
        importer.sendTo(reading -> spool.add((SensorReading) reading));
        spool.retagFor(site, lines);
        return spool;
    }

    /** A supplier does not know the site's names, so the only series of a file is for the only tariff or demand. */
    private FileReader.Checked forecasts(Content content) {
        Importer importer = checkedAs(content, report);
        Set<String> names = new HashSet<>();
        importer.sendTo(forecast -> names.add(Series.nameOf(forecast)));
        List<String> wanted = content == Content.PRICES ? site.tariffs() : site.demands();
        boolean renames = names.size() == 1
                && wanted.size() == 1
                && !names.contains(wanted.get(0))
                && names.stream().noneMatch(this::isWeather);
        if (renames) {
            report.accept(file + ": its one series is sent as " + quote(wanted.get(0)) + ".");
        }
        Consumer<Consumer<SpecificRecord>> all = sink -> importer.sendTo(forecast -> {
            if (renames) {
                Series.rename(forecast, wanted.get(0));
            }
            sink.accept(forecast);
        });
        requireSomeUse(all);
        return new FileReader.Checked(content.topic(), all);
    }

    /** Reports what the site will not use, and refuses the file if that is all of it. */
    private void requireSomeUse(Consumer<Consumer<SpecificRecord>> records) {
        Map<String, String> notes = new LinkedHashMap<>();
        boolean[] useful = {false};
        records.accept(record -> {
            Optional<Screen.Finding> finding = screen.check(record, now);
            useful[0] |=
                    finding.filter(found -> found.sort() != Screen.Sort.DOUBT).isEmpty();
            if (finding.isPresent() && notes.size() < MOST_NOTES) {
                notes.computeIfAbsent(
                        Series.nameOf(record), name -> finding.get().words().get());
            }
        });
        if (!useful[0]) {
            throw new BadInputException(
                    file.toString(),
                    "the site could use nothing in it. " + String.join(" ", notes.values()),
                    "Correct the file, or give --column, --zone or --as in " + Placement.OPTIONS_FILE + ".");
        }
        notes.values().forEach(note -> report.accept(file + ": " + note));
    }
}
