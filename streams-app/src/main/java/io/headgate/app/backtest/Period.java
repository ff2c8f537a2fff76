package io.headgate.app.backtest;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteSettings;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The time that a backtest covers, on its site's cycles. */
public record Period(Instant from, Instant to) {
    /** A bound that is not given is as wide as the history allows, less some days from which to learn the demand. */
    public static Period of(Site site, History history, boolean shadow, @Nullable Instant from, @Nullable Instant to) {
        List<Series> needed = needed(site, history, shadow);
        Optional<Instant> first = needed.stream().map(series -> series.time(0)).max(Comparator.naturalOrder());
        Optional<Instant> last = needed.stream().map(Series::end).min(Comparator.naturalOrder());
        if (needed.isEmpty() && !history.issued.times().isEmpty()) {
            first = Optional.of(
                    history.issued.times().time(0).minus(site.settings().cycle().multipliedBy(2)));
            last = Optional.of(history.issued.times().end().plus(2, ChronoUnit.DAYS));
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
                .filter(demand -> !history.fedDemands.contains(demand)
                        && !history.demand(demand).isEmpty())
                .map(demand -> history.demand(demand)
                        .time(0)
                        .plus(Duration.between(first, end).toDays() >= 28 ? 7 : 1, ChronoUnit.DAYS))
                .max(Comparator.naturalOrder())
                .orElse(first);
        return learnt.isAfter(first) && history.arrived.times().isEmpty() ? learnt : first;
    }

    private static List<Series> needed(Site site, History history, boolean shadow) {
        if (!history.arrived.times().isEmpty()) {
            return List.of(
                    history.all(History.Sort.SET_POINT).values().iterator().next());
        }
        List<Series> needed = new ArrayList<>();
        for (String demand : site.demands()) {
            needed.add(required(history.demand(demand), "demand " + quote(demand)));
        }
        for (String tariff : site.tariffs()) {
            if (!site.settings().tariffs().containsKey(tariff)) {
                needed.add(required(history.price(site, tariff), "tariff " + quote(tariff)));
            }
        }
        site.sensors().stream()
                .filter(sensor -> shadow && sensor.required())
                .flatMap(sensor -> sensor.instruments().stream())
                .forEach(sensor -> needed.add(required(history.readings(sensor), "tag " + quote(sensor.tag()))));
        return needed;
    }

    private static Series required(Series series, String what) {
        if (series.isEmpty()) {
            throw new BadInputException(
                    "backtest",
                    "the history has nothing for " + what + ".",
                    "Give a file with a column of that name, or rename one with --column OLD=NEW.");
        }
        return series;
    }

    boolean holds(Instant time) {
        return !time.isBefore(from) && time.isBefore(to);
    }
}
