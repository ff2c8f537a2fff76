package io.headgate.app.history;

import static io.headgate.solvers.Wording.count;
import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.NameList;
import io.headgate.app.input.Text;
import io.headgate.app.input.WeatherElement;
import io.headgate.schemas.Quality;
import io.headgate.solvers.Wording;
import io.headgate.solvers.forecast.Weather;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The temperature and the rain in a weather station's or a weather service's export. Its rows may be in any order. */
public final class WeatherFile {
    /** Ten years. The forecaster has all but forgotten what came before. */
    private static final int PAST_HOURS = 10 * 366 * 24;

    /** A row stands for the time from its own, up to the longest day. */
    private static final int LONGEST_ROW_HOURS = 25;

    private static final Pattern TEMPERATURE_NAME =
            Pattern.compile("(?i)temp|tavg|tmean|t2m|^t$|^tmp|^air|luft|ambient|outdoor");
    private static final Pattern RAIN_NAME =
            Pattern.compile("(?i)rain|precip|précip|prcp|regen|niederschlag|neerslag|pluie|pluv|lluvia|pioggia|chuva");
    private static final Pattern SOMETHING_ELSE = Pattern.compile(
            "(?i)dew|feel|apparent|chill|index|wet.?bulb|soil|ground|water|indoor|inside|(?<!\\d ?)m(?:in|ax)|snow|prob|chance|cumul");

    private final Path path;
    private final SeriesFile file;
    private final Map<WeatherElement, String> named;
    /** The first value of each series. */
    private final Map<String, SeriesFile.Value> firsts = new LinkedHashMap<>();

    /** An element's series is the one that is {@code named}, or else is found by its name and unit. */
    public WeatherFile(Path path, FileOptions options, Map<WeatherElement, String> named) {
        this.path = path;
        file = new SeriesFile(path, options);
        this.named = named;
    }

    /** Reads the file through to find its series. It must come first. */
    void survey(Consumer<String> progress) {
        progress.accept(file.forEach(
                        value -> {
                            if (!value.isGap()) {
                                firsts.putIfAbsent(value.series(), value);
                            }
                        },
                        progress)
                .requireUsable(false)
                .report());
    }

    /** The weather before a forecast's start, and for its length. */
    Weather read(Instant start, Duration length, Consumer<String> progress) {
        Instant first = start.minus(Duration.ofHours(PAST_HOURS));
        int coming = (int) length.toHours();
        Map<WeatherElement, HourlySums> sums = new EnumMap<>(WeatherElement.class);
        for (WeatherElement element : WeatherElement.values()) {
            choose(element)
                    .ifPresent(
                            series -> sums.put(element, new HourlySums(element, series, first, PAST_HOURS + coming)));
        }
        if (sums.isEmpty()) {
            throw new BadInputException(
                    path.toString(),
                    "no series is known for a temperature or for rain, among " + NameList.of(firsts.keySet()) + ".",
                    "Name them with --temperature and --rain.");
        }
        file.forEach(value -> sums.values().forEach(sum -> sum.add(value)), line -> {});
        Map<WeatherElement, double[]> means = new EnumMap<>(WeatherElement.class);
        for (WeatherElement element : WeatherElement.values()) {
            HourlySums found = sums.get(element);
            if (found == null) {
                progress.accept("No series is known for the " + element.key() + ". --" + element.key() + " names one.");
            } else {
                means.put(element, found.means(progress));
            }
        }
        return new Weather(
                first,
                means.getOrDefault(WeatherElement.TEMPERATURE, new double[0]),
                means.getOrDefault(WeatherElement.RAIN, new double[0]));
    }

    /** The first value of an element's series. Of several with a likely name, the first in a suitable unit is taken. */
    private Optional<SeriesFile.Value> choose(WeatherElement element) {
        String name = named.get(element);
        if (name != null) {
            return Optional.of(Optional.ofNullable(firsts.get(Text.tidy(name)))
                    .orElseThrow(() -> new BadInputException(
                            "--" + element.key(),
                            path + " has no values of " + quote(name) + ".",
                            Wording.suggest(name, firsts.keySet()))));
        }
        Pattern likely = element == WeatherElement.RAIN ? RAIN_NAME : TEMPERATURE_NAME;
        return firsts.values().stream()
                .filter(value -> likely.matcher(value.series()).find()
                        && !SOMETHING_ELSE.matcher(value.series()).find()
                        && (value.unit().isEmpty() || element.accepts(value.unit())))
                .min(Comparator.comparing(value -> value.unit().isEmpty()));
    }

    /** One series' values, added up by the hour in which they are stamped. */
    private static final class HourlySums {
        private final WeatherElement element;
        private final SeriesFile.Value first;
        private final Instant start;
        private final double[] sums;
        private final int[] counts;
        private int impossible;

        HourlySums(WeatherElement element, SeriesFile.Value first, Instant start, int hours) {
            this.element = element;
            this.first = first;
            this.start = start;
            sums = new double[hours];
            counts = new int[hours];
        }

        void add(SeriesFile.Value value) {
            if (!value.series().equals(first.series()) || value.quality() != Quality.GOOD) {
                return;
            }
            double converted = element.convert(value.value(), value.unit());
            if (Double.isNaN(converted)) {
                throw new BadInputException(
                        value.place(),
                        quote(value.series())
                                + (value.unit().isEmpty() ? " has no unit." : " is in " + quote(value.unit()) + "."),
                        "For the " + element.key() + ", give " + element.units()
                                + ". Put it in the header, or give --unit " + quote(value.series() + "=UNIT") + ".");
            }
            long hour = Math.floorDiv(Duration.between(start, value.time()).toSeconds(), 3_600);
            if (!element.believes(converted)) {
                impossible++;
            } else if (hour >= 0 && hour < sums.length) {
                sums[(int) hour] += converted;
                counts[(int) hour]++;
            }
        }

        /** The mean of each hour, or NaN. Rows that lie hours apart each stand for their usual interval. */
        double[] means(Consumer<String> progress) {
            int[] filled = IntStream.range(0, sums.length)
                    .filter(hour -> counts[hour] > 0)
                    .toArray();
            int[] intervals = IntStream.range(1, filled.length)
                    .map(i -> filled[i] - filled[i - 1])
                    .sorted()
                    .toArray();
            int usual = intervals.length == 0 ? 1 : Math.min(LONGEST_ROW_HOURS, intervals[(intervals.length - 1) / 2]);
            boolean total = element.isTotal(first.unit());
            double[] means = new double[sums.length];
            Arrays.fill(means, Double.NaN);
            for (int i = 0; i < filled.length; i++) {
                int hour = filled[i];
                int interval = i + 1 < filled.length ? filled[i + 1] - hour : usual;
                // A long step is an hour longer where the clocks go back.
                int hours = interval <= (usual == 1 ? 1 : usual + 1) ? interval : usual;
                Arrays.fill(
                        means, hour, Math.min(means.length, hour + hours), sums[hour] / (total ? hours : counts[hour]));
            }
            progress.accept(quote(first.series()) + " is the " + element.key() + ". It is known for "
                    + count(known(means, 0, PAST_HOURS), "hour") + " before the start, and for "
                    + known(means, PAST_HOURS, means.length) + " of the forecast's " + (means.length - PAST_HOURS) + "."
                    + (impossible == 0
                            ? ""
                            : " Left out: " + count(impossible, "value") + " outside " + number(element.least())
                                    + " to " + number(element.most()) + " " + element.unit() + ". Check the unit."));
            return means;
        }

        private static long known(double[] means, int from, int to) {
            return Arrays.stream(means, from, to).filter(Double::isFinite).count();
        }
    }
}
