package io.headgate.app.backtest;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.recording.History;
import io.headgate.app.recording.Series;
import io.headgate.app.recording.Trend;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.SiteSettings;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The time that a backtest covers, on its site's cycles. */
public record Period(Instant from, Instant to) {
    /** The Monday on which a model starts when nothing gives a date. */
    private static final LocalDate MONDAY = LocalDate.of(2024, 1, 1);

    private static final Duration WEEK = Duration.ofDays(7);

    /** A bound that is not given is as wide as the history allows, less some days from which to learn the demand. A model with no history runs for a week. */
    public static Period of(Site site, History history, boolean shadow, @Nullable Instant from, @Nullable Instant to) {
        List<Period> needed = needed(site, history, shadow);
        Optional<Instant> first = needed.stream().map(Period::from).max(Comparator.naturalOrder());
        Optional<Instant> last = needed.stream().map(Period::to).min(Comparator.naturalOrder());
        Series issued = history.announcements().issued().times();
        if (needed.isEmpty() && !issued.isEmpty()) {
            first = Optional.of(issued.time(0).minus(site.settings().cycle().multipliedBy(2)));
            last = Optional.of(issued.time(issued.size() - 1).plus(2, ChronoUnit.DAYS));
        } else if (needed.isEmpty()) {
            first = history.trends().start();
            last = history.trends().end();
        }
        Optional<LocalTime> modelStart = site.backtest().modelStart();
        if (modelStart.isPresent()
                && !shadow
                && first.isEmpty()
                && site.tariffs().stream()
                        .allMatch(tariff -> history.price(site, tariff).isEmpty())) {
            Instant monday = MONDAY.atTime(modelStart.get())
                    .atZone(site.settings().zone())
                    .toInstant();
            first = Optional.of(from != null ? from : to != null ? to.minus(WEEK) : monday);
            last = first.map(time -> time.plus(WEEK));
        }
        if ((from == null && first.isEmpty()) || (to == null && last.isEmpty())) {
            throw new BadInputException(
                    "--from", "nothing in the history says what time to cover.", "Give --from and --to.");
        }
        Instant end = to == null ? last.orElseThrow() : to;
        Instant start = from == null ? afterLearning(site, history, first.orElseThrow(), end) : from;
        SiteSettings settings = site.settings();
        Period period =
                new Period(settings.cycleStart(start.minusMillis(1)).plus(settings.cycle()), settings.cycleStart(end));
        if (!period.from.isBefore(period.to)
                || (!needed.isEmpty()
                        && (period.from.isBefore(settings.cycleStart(first.orElseThrow()))
                                || period.to.isAfter(last.orElseThrow().plus(1, ChronoUnit.DAYS))))) {
            throw new BadInputException(
                    "--from",
                    "the backtest would run from " + period.from + " to " + period.to
                            + first.map(time -> ", and every series has begun by " + time)
                                    .orElse("")
                            + last.map(time -> " and one ends at " + time).orElse("") + ".",
                    "Give series that overlap, and a --from and a --to within them.");
        }
        return period;
    }

    private static Instant afterLearning(Site site, History history, Instant first, Instant end) {
        Instant learnt = site.demands().stream()
                .filter(demand -> !history.announcements().isFed(demand))
                .map(history.demands()::main)
                .filter(known -> !known.isEmpty())
                .map(known -> known.start().plus(Duration.between(first, end).toDays() >= 28 ? 7 : 1, ChronoUnit.DAYS))
                .max(Comparator.naturalOrder())
                .orElse(first);
        return learnt.isAfter(first)
                        && learnt.isBefore(end)
                        && history.announcements().arrived().times().isEmpty()
                ? learnt
                : first;
    }

    /** The times that each series which the backtest needs is known for. */
    private static List<Period> needed(Site site, History history, boolean shadow) {
        if (!history.announcements().arrived().times().isEmpty()) {
            Series live =
                    history.announcements().setPoints().values().iterator().next();
            return List.of(new Period(
                    live.time(0),
                    live.time(live.size() - 1).plus(site.settings().cycle())));
        }
        List<Period> needed = new ArrayList<>();
        for (String demand : site.demands()) {
            Trend known = history.demands().main(demand);
            if (!known.isEmpty() || Double.isNaN(site.profile(demand, Instant.EPOCH, Instant.EPOCH))) {
                needed.add(required(
                        known,
                        "demand " + quote(demand)
                                + history.demands()
                                        .obstacle(demand)
                                        .map(why -> ", and its mass balance cannot be closed because " + why)
                                        .orElse("")));
            }
        }
        for (String tariff : site.tariffs()) {
            Trend prices = history.price(site, tariff);
            if (site.settings().tariff(tariff).needsMarket()) {
                needed.add(required(prices, "tariff " + quote(tariff)));
            }
        }
        site.sensors().stream()
                .filter(sensor -> shadow && sensor.required())
                .flatMap(sensor ->
                        history.trends().of(sensor).isEmpty() ? sensor.instruments().stream() : Stream.of(sensor))
                .forEach(sensor -> needed.add(required(history.trends().of(sensor), "tag " + quote(sensor.tag()))));
        return needed;
    }

    private static Period required(Trend trend, String what) {
        if (trend.isEmpty()) {
            throw new BadInputException(
                    "backtest",
                    "the history has nothing for " + what + ".",
                    "Give a file with a column of that name, or rename one with --column OLD=NEW.");
        }
        return new Period(trend.start(), trend.end());
    }

    long steps(Duration cycle) {
        return Duration.between(from, to).dividedBy(cycle);
    }

    boolean holds(Instant time) {
        return !time.isBefore(from) && time.isBefore(to);
    }
}
