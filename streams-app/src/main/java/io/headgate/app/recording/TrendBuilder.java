package io.headgate.app.recording;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.signal.Integral;
import io.headgate.app.signal.Point;
import io.headgate.app.signal.Signal;
import io.headgate.app.signal.Sort;
import io.headgate.app.signal.Totaliser;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.IntStream;

/** Turns the series that belong to one sensor into a trend in the site's own unit, and infers what its values mean. */
final class TrendBuilder {
    /** A volume that falls in over this share of its changes is no totaliser, but an amount for each interval. */
    private static final double MOST_RESETS = 0.25;

    /** If over this share of its values are out of range, it is the unit or the site file that is wrong. */
    private static final double MOST_OUT_OF_RANGE = 0.2;

    /** A totaliser keeps the volume across a gap. Beyond this, it is too far from telling when the water went. */
    private static final Duration LONGEST_COUNTER_GAP = Duration.ofDays(1);

    private final Sensor sensor;
    private final SiteSettings settings;
    private final Series.Writer converted;
    private final boolean screened;
    private Optional<Sort> sort;
    private boolean status;
    private long values;
    private long outOfRange;

    /** Unless {@code screened}, values outside the sensor's valid range are kept, so that the range can be corrected. */
    TrendBuilder(
            Sensor sensor, SiteSettings settings, Optional<Sort> stated, Series.Writer converted, boolean screened) {
        this.sensor = sensor;
        this.settings = settings;
        this.converted = converted;
        this.screened = screened;
        sort = stated;
    }

    void add(AssetMatcher.Match match, Series raw) {
        String unit = match.channel().unit();
        if (match.form() == Sensor.Form.AMOUNT) {
            addAmounts(raw, sensor.conversion().apply(1, Totaliser.rateUnit(unit)));
            return;
        }
        status = match.form() == Sensor.Form.STATUS;
        sort = sort.filter(stated -> stated != Sort.TOTAL);
        for (int i = 0; i < raw.size(); i++) {
            add(
                    raw.time(i),
                    status
                            ? sensor.valueOfStatus(raw.value(i))
                            : sensor.conversion().apply(raw.value(i), unit));
        }
    }

    private void add(Instant time, double value) {
        values++;
        boolean wrong = isOutOfRange(value);
        outOfRange += wrong ? 1 : 0;
        converted.add(time, wrong ? Double.NaN : value);
    }

    private boolean isOutOfRange(double value) {
        return screened && !Double.isNaN(value) && !sensor.believes(value);
    }

    private void addAmounts(Series raw, double perUnit) {
        if (sort.map(Sort::isMean).orElseGet(() -> oftenFalls(raw))) {
            double hours = Integral.steady(1, 0, new Cadence(raw).beatMillis()).hours();
            IntStream.range(0, raw.size()).forEach(i -> add(raw.time(i), perUnit * raw.value(i) / hours));
            return;
        }
        sort = Optional.of(Sort.TOTAL);
        Point earlier = new Point(Long.MIN_VALUE, Double.NaN);
        double rate = Double.NaN;
        for (int i = 0; i < raw.size(); i++) {
            Point later = raw.point(i);
            boolean glitch = i + 1 < raw.size()
                    && later.value() <= 0
                    && earlier.value() > 0
                    && raw.value(i + 1) >= earlier.value()
                    && i > 1
                    && raw.value(i - 2) > 0;
            if (!Double.isNaN(later.value()) && later.millis() > earlier.millis() && !glitch) {
                rate = Totaliser.rate(earlier, later, rate, sensor.metering().rollOver());
                add(raw.time(i), perUnit * rate);
                earlier = later;
            }
        }
    }

    private static boolean oftenFalls(Series raw) {
        long falls = IntStream.range(1, raw.size())
                .filter(i -> raw.value(i) < raw.value(i - 1))
                .count();
        long rises = IntStream.range(1, raw.size())
                .filter(i -> raw.value(i) > raw.value(i - 1))
                .count();
        // A pump that runs for two hours a day has a daily counter that rises twice for each reset, so resets are
        // counted by time too.
        long days = Duration.between(raw.time(0), raw.time(raw.size() - 1)).toDays();
        return falls > MOST_RESETS * (falls + rises) && falls > days + 1;
    }

    /** Whether nothing states the sort of this flow, and the data leaves open which end of its interval a value marks. */
    boolean isAlignmentOpen(Trend trend) {
        return sort.isEmpty() && trend.signal().sort().isMean();
    }

    /** {@code usual} is the sort of a flow that keeps a beat, and {@code recordEnd} the latest time in the history. */
    Trend finish(Sort usual, Instant recordEnd) {
        Series series = converted.finish();
        Cadence cadence = new Cadence(series);
        boolean onChange = cadence.isOnChange() || series.size() == 1;
        Sort inferred =
                !sensor.measuresRate() && !status ? Sort.SAMPLE : sort.orElse(status || onChange ? Sort.HELD : usual);
        long longestSilence = switch (inferred) {
            case SAMPLE ->
                Math.max(cadence.longestSilenceMillis(), settings.bridge().toMillis());
            case HELD -> sort.isPresent() || onChange ? Signal.WITHOUT_LIMIT : 0;
            case TOTAL -> onChange ? Signal.WITHOUT_LIMIT : LONGEST_COUNTER_GAP.toMillis();
            case MEAN_STARTING, MEAN_ENDING -> onChange ? 0 : cadence.longestSilenceMillis();
        };
        return new Trend(series, new Signal(inferred, cadence.beatMillis(), longestSilence), recordEnd);
    }

    /**
     * A sentence on the values that were left out, if any were.
     *
     * @throws BadInputException if they are too many to be faults of an instrument
     */
    Optional<String> outOfRangeNote(Channel channel) {
        String fact = Wording.count(outOfRange, "value") + " of " + values + " in " + quote(channel.name())
                + (outOfRange == 1 ? " is" : " are") + " outside what the site file allows for "
                + quote(sensor.metering().asset());
        if (outOfRange > Math.max(1, MOST_OUT_OF_RANGE * values)) {
            throw new BadInputException(
                    channel.place(),
                    fact + ".",
                    "Check its unit. If that is right, \"check --history\" shows where the site file contradicts the meters.");
        }
        return outOfRange == 0 ? Optional.empty() : Optional.of(fact + ", and taken for gaps.");
    }
}
