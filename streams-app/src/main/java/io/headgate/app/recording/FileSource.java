package io.headgate.app.recording;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.history.FileOptions;
import io.headgate.app.history.OrderFile;
import io.headgate.app.history.SeriesFile;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.NameList;
import io.headgate.app.input.PriceUnit;
import io.headgate.app.input.WeatherElement;
import io.headgate.app.signal.Sort;
import io.headgate.app.site.Site;
import io.headgate.schemas.Quality;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads a site's history from files. A series is a price by its unit, and otherwise finds its sensor by its name. */
public final class FileSource {
    private final Site site;
    private final StatedSorts stated;
    private final AssetMatcher matcher;
    private final Recording recording;
    private final RecordedWeather weather;
    private final Announcements announcements;
    private final Set<String> names = new LinkedHashSet<>();

    public FileSource(Site site, StatedSorts stated, Scratch scratch, Announcements announcements) {
        this.site = site;
        this.stated = stated;
        this.announcements = announcements;
        matcher = new AssetMatcher(site);
        recording = new Recording(scratch, Sort.MEAN_STARTING);
        weather = new RecordedWeather(site.settings().weather(), scratch, true);
    }

    /** Reads the files, once. */
    public FileSource read(List<Path> files, List<Path> orders, FileOptions options, Consumer<String> progress) {
        for (Path file : files) {
            progress.accept(new SeriesFile(file, options)
                    .forEach(this::take, progress)
                    .requireUsable(false)
                    .report());
        }
        for (Path file : orders) {
            progress.accept(new OrderFile(file, options)
                    .forEach(
                            site.settings().id(),
                            order -> announcements.issued().add(order.getIssuedAt(), order),
                            progress)
                    .requireUsable(false)
                    .report());
        }
        options.requireAllUsed();
        recording.finish();
        weather.finish();
        announcements.finish();
        recording.requireOneValueATime();
        return this;
    }

    /** The history for the site, of which {@code progress} is told the matches. Values out of range are gaps. */
    public History history(Consumer<String> progress) {
        return history(site, true, progress);
    }

    /** The history for an edit of the site, with the values that its file holds to be impossible. */
    public History unscreened(Site edited, Consumer<String> progress) {
        return history(edited, false, progress);
    }

    private History history(Site edited, boolean screened, Consumer<String> progress) {
        AssetMatcher.Matching matching = new AssetMatcher(edited).match(recording.channels(), doubt -> {
            throw doubt;
        });
        List<AssetMatcher.Match> matches = matching.used();
        stated.requireAllUsed(matches.stream()
                .filter(match -> match.sensor().measuresRate())
                .map(match -> match.channel().name())
                .toList());
        Trends trends = new Trends(edited, recording, matches, stated, screened);
        trends.inWords().forEach(progress);
        Set<String> unused = new LinkedHashSet<>(names);
        matching.spare().forEach(match -> progress.accept(match.inWords() + ", which has a better series."));
        Stream.concat(matches.stream(), matching.spare().stream())
                .forEach(match -> unused.remove(match.channel().name()));
        if (!unused.isEmpty()) {
            progress.accept("The site has no use for " + NameList.of(unused)
                    + ". To use one, rename it with --column OLD=NEW.");
        }
        return new History(edited, recording, trends, announcements, weather);
    }

    private void take(SeriesFile.Value value) {
        double number = value.quality() == Quality.GOOD ? value.value() : Double.NaN;
        Optional<PriceUnit> price = value.unit().contains("/") ? PriceUnit.parse(value.unit()) : Optional.empty();
        Optional<WeatherElement> element = site.settings().weather().elementOf(value.series());
        if (element.isPresent()) {
            if (!value.isGap() && !element.get().accepts(value.requireUnit().unit())) {
                throw wrongUnit(
                        value,
                        "For the " + element.get().key() + ", give "
                                + element.get().units() + ".");
            }
            weather.add(element.get(), value.time(), number, value.unit());
        } else if (price.isPresent() && !price.get().suits(site.settings().currency())) {
            throw wrongUnit(value, "Convert it to the site's " + site.settings().currency() + ".");
        } else if (price.isPresent()) {
            recording.addPrice(
                    value.series(), value.time(), number * price.get().toPerKwh());
        } else if (matcher.mayMatch(value.series())) {
            names.add(value.series());
            recording.add(value.series(), value.unit(), value.place(), value.writtenTime(), number);
            if (!value.writtenTime().equals(value.time())) {
                recording.markStampedAtEnd(value.series());
            }
        } else if (names.add(value.series()) && site.tariffs().contains(value.series())) {
            throw wrongUnit(value.requireUnit(), "Give a price, such as EUR/MWh.");
        }
    }

    private static BadInputException wrongUnit(SeriesFile.Value value, String remedy) {
        return new BadInputException(
                value.place(), quote(value.series()) + " is in " + quote(value.unit()) + ".", remedy);
    }
}
