package io.headgate.app.recording;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.WeatherElement;
import io.headgate.app.signal.Signal;
import io.headgate.app.signal.Sort;
import io.headgate.app.site.layout.WeatherTags;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The weather in a site's history. It is written, finished and then read. */
public final class RecordedWeather {
    /** A temperature or a rate of rain stands for this long where the next is missing. */
    private static final Duration LONGEST_SILENCE = Duration.ofHours(3);

    private final WeatherTags tags;
    private final Scratch scratch;
    private final boolean fromFiles;
    private final Map<WeatherElement, Series.Writer> writers = new EnumMap<>(WeatherElement.class);
    private final Set<WeatherElement> totals = EnumSet.noneOf(WeatherElement.class);
    private final Map<WeatherElement, Trend> trends = new EnumMap<>(WeatherElement.class);

    /** A file's row stands for the time from its own, and a reading on a topic for the time before it. */
    RecordedWeather(WeatherTags tags, Scratch scratch, boolean fromFiles) {
        this.tags = tags;
        this.scratch = scratch;
        this.fromFiles = fromFiles;
    }

    /** Takes a value. One that cannot be true is a gap. */
    void add(WeatherElement element, Instant time, double value, String unit) {
        double converted = element.convert(value, unit);
        writers.computeIfAbsent(element, any -> scratch.series())
                .add(time, element.believes(converted) ? converted : Double.NaN);
        if (element.accepts(unit) && element.isTotal(unit)) {
            totals.add(element);
        }
    }

    void finish() {
        writers.forEach((element, writer) -> {
            Series series = writer.finish();
            Signal signal = new Signal(
                    fromFiles ? Sort.MEAN_STARTING : Sort.MEAN_ENDING,
                    new Cadence(series).beatMillis(),
                    totals.contains(element) ? 0 : LONGEST_SILENCE.toMillis());
            trends.put(element, new Trend(series, signal, Instant.EPOCH));
        });
    }

    /** Whether the record also serves as the weather's forecast. The topics have the forecasts that were really made. */
    public boolean standsForItsForecast() {
        return fromFiles && !trends.isEmpty();
    }

    /** The mean of the hour from a time, in the element's own unit, or NaN if it is not known. */
    public double hourFrom(WeatherElement element, Instant start) {
        Trend trend = trends.getOrDefault(element, Trend.EMPTY);
        double mean = trend.mean(start, start.plus(Duration.ofHours(1)));
        return totals.contains(element)
                ? mean * Duration.ofHours(1).toMillis() / trend.signal().beatMillis()
                : mean;
    }

    List<String> notes() {
        List<String> notes = new ArrayList<>();
        tags.byTag().forEach((tag, element) -> {
            if (!trends.containsKey(element)) {
                notes.add("The history has no readings of the " + element.key() + ", " + quote(tag) + ".");
            }
        });
        if (standsForItsForecast()) {
            notes.add("The recorded weather also stands for its forecast, which is thus better than a real one.");
        }
        return notes;
    }
}
