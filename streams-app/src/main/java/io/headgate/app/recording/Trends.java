package io.headgate.app.recording;

import static io.headgate.solvers.Wording.number;
import static java.util.Objects.requireNonNull;

import io.headgate.app.signal.Integral;
import io.headgate.app.signal.Point;
import io.headgate.app.signal.Signal;
import io.headgate.app.signal.Sort;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.plant.HistoryAnalysis;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The trend of each sensor that has readings in a recording, with what was matched and inferred on the way. */
public final class Trends {
    /** Flows are taken as stamped at the other end of their intervals if that makes the balance this much smoother. */
    private static final double CLEARLY_SMOOTHER = 0.5;

    /** So many cycles from the start of the record settle that. */
    private static final int CYCLES_TO_JUDGE = 2_000;

    private final SiteSettings settings;
    private final Map<String, Trend> byTag = new HashMap<>();
    private final Map<String, AssetMatcher.Match> matches = new LinkedHashMap<>();
    private final Map<String, List<Channel>> channelsByTag = new HashMap<>();
    private final Recording recording;
    private final List<String> notes = new ArrayList<>();

    /** Unless {@code screened}, values that the site file holds to be impossible are kept. */
    Trends(Site site, Recording recording, List<AssetMatcher.Match> found, StatedSorts stated, boolean screened) {
        this.recording = recording;
        settings = site.settings();
        Map<String, TrendBuilder> builders = new HashMap<>();
        for (AssetMatcher.Match match : withStandIns(site, found)) {
            Sensor sensor = match.sensor();
            Optional<Sort> sort = stated.of(match.channel().name())
                    .or(() -> recording
                            .statedSort(match.channel().name())
                            .filter(any -> match.form() != Sensor.Form.AMOUNT))
                    .or(sensor.metering()::sort);
            matches.putIfAbsent(sensor.tag(), match);
            channelsByTag
                    .computeIfAbsent(sensor.tag(), tag -> new ArrayList<>())
                    .add(match.channel());
            builders.computeIfAbsent(
                            sensor.tag(),
                            tag -> new TrendBuilder(
                                    sensor, settings, sort, recording.scratch().series(), screened))
                    .add(match, recording.series(match.channel()));
        }
        List<String> open = new ArrayList<>();
        matches.forEach((tag, match) -> {
            TrendBuilder builder = requireNonNull(builders.get(tag));
            builder.outOfRangeNote(match.channel()).ifPresent(notes::add);
            Trend trend = builder.finish(
                    recording.statedSort(match.channel().name()).orElse(recording.usualSort()), recording.end());
            byTag.put(tag, trend);
            if (builder.isAlignmentOpen(trend)) {
                open.add(tag);
            }
        });
        site.backtest()
                .analysis()
                .filter(any -> !open.isEmpty())
                .ifPresent(analysis -> align(analysis, open, recording.usualSort()));
    }

    /** A run status that has a tag of its own also serves as its link's flow, if that has no series. */
    private static List<AssetMatcher.Match> withStandIns(Site site, List<AssetMatcher.Match> found) {
        Map<String, Sensor> meters = site.runStatuses();
        Stream<AssetMatcher.Match> standIns = found.stream()
                .flatMap(status ->
                        Optional.ofNullable(meters.get(status.sensor().tag()))
                                .filter(meter -> found.stream()
                                        .noneMatch(match -> match.sensor().tag().equals(meter.tag())))
                                .map(meter -> new AssetMatcher.Match(status.channel(), meter, Sensor.Form.STATUS))
                                .stream());
        return Stream.concat(found.stream(), standIns).toList();
    }

    private void align(HistoryAnalysis analysis, List<String> tags, Sort usual) {
        Sort other = usual == Sort.MEAN_STARTING ? Sort.MEAN_ENDING : Sort.MEAN_STARTING;
        List<Measurements> cycles = cycles().limit(CYCLES_TO_JUDGE).toList();
        double asUsual = analysis.roughness(cycles);
        tags.forEach(tag -> byTag.computeIfPresent(tag, (same, trend) -> trend.as(other)));
        if (analysis.roughness(cycles) < CLEARLY_SMOOTHER * asUsual) {
            notes.add("The flows fit the levels much better as " + other.inWords()
                    + ", so they were read that way. --signal overrules this.");
        } else {
            tags.forEach(tag -> byTag.computeIfPresent(tag, (same, trend) -> trend.as(usual)));
        }
    }

    /** Empty if the sensor has no readings. */
    public Trend of(Sensor sensor) {
        return byTag.getOrDefault(sensor.tag(), Trend.EMPTY);
    }

    public boolean has(Sensor sensor) {
        return !of(sensor).isEmpty()
                || (!sensor.parts().isEmpty() && sensor.parts().stream().allMatch(this::has));
    }

    public Collection<AssetMatcher.Match> matches() {
        return matches.values();
    }

    /** A sensor's readings after one time and up to another, as they were recorded. */
    public Stream<SensorReading> readings(Sensor sensor, String site, Instant from, Instant to) {
        return channelsByTag.getOrDefault(sensor.tag(), List.of()).stream().flatMap(channel -> {
            Series raw = recording.series(channel);
            return IntStream.range(raw.upTo(from), raw.upTo(to))
                    .filter(i -> !Double.isNaN(raw.value(i)))
                    .mapToObj(i -> new SensorReading(
                            site, sensor.tag(), raw.time(i), raw.value(i), channel.unit(), Quality.GOOD));
        });
    }

    boolean isStatus(Sensor sensor) {
        return Optional.ofNullable(matches.get(sensor.tag()))
                .filter(match -> match.form() == Sensor.Form.STATUS)
                .isPresent();
    }

    /** What a user should know of how the values were read. */
    public List<String> notes() {
        return notes;
    }

    /** A line for each match, with the sort that was stated or inferred. */
    List<String> inWords() {
        return matches.values().stream()
                .map(match -> {
                    Signal signal = of(match.sensor()).signal();
                    boolean onChange = signal.longestSilenceMillis() == Signal.WITHOUT_LIMIT;
                    return match.inWords() + ": " + signal.sort().inWords()
                            + (onChange ? "." : ", every " + number(signal.beatMillis() / 60_000.0) + " min.");
                })
                .toList();
    }

    /** From when any sensor is known. */
    public Optional<Instant> start() {
        return byTag.values().stream().map(Trend::start).min(Comparator.naturalOrder());
    }

    /** Until when any sensor is known. */
    public Optional<Instant> end() {
        return byTag.values().stream().map(Trend::end).max(Comparator.naturalOrder());
    }

    /** Each cycle of the record, from the one that ends as it starts. */
    Stream<Measurements> cycles() {
        Instant last = end().orElse(Instant.EPOCH);
        return start().stream()
                .flatMap(first -> Stream.iterate(
                        settings.cycleStart(first), time -> !time.isAfter(last), time -> time.plus(settings.cycle())))
                .map(time -> cycleEnding(time, settings.cycle()));
    }

    /** A sensor's value near a time and after {@code oldest}. That of a sensor with parts is their sum. */
    Optional<Point> sampleAt(Sensor sensor, Instant time, Instant oldest) {
        if (sensor.parts().isEmpty() || !of(sensor).isEmpty()) {
            return of(sensor).sampleAt(time, oldest);
        }
        List<Point> parts = sensor.parts().stream()
                .flatMap(part -> sampleAt(part, time, oldest).stream())
                .toList();
        return parts.stream()
                .filter(any -> parts.size() == sensor.parts().size())
                .reduce((one, other) -> new Point(Math.min(one.millis(), other.millis()), one.value() + other.value()));
    }

    Measurements cycleEnding(Instant end, Duration cycle) {
        return new Measurements() {
            @Override
            public Instant end() {
                return end;
            }

            @Override
            public boolean has(Sensor sensor) {
                return Trends.this.has(sensor);
            }

            @Override
            public Integral integral(Sensor sensor) {
                return of(sensor).over(end.minus(cycle), end);
            }

            @Override
            public Optional<Point> nearEnd(Sensor sensor) {
                return sampleAt(sensor, end, end.minus(cycle));
            }
        };
    }
}
