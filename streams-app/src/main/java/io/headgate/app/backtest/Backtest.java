package io.headgate.app.backtest;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.site.Rehearsal;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKinds;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/**
 * Runs controllers over one history, side by side.
 *
 * @param live the site's definition on the topics, if the history came from there
 */
public record Backtest(SiteKinds kinds, History history, Period period, boolean shadow, Optional<SiteDefinition> live) {
    private static final long PROGRESS_NANOS = 5_000_000_000L;

    /** The first outcome is the baseline. */
    public record Result(
            String site,
            String kind,
            String mode,
            String from,
            String to,
            Rehearsal.Labels labels,
            List<Outcome> controllers,
            List<String> notes) {}

    /** {@code setPoints} receives those of the last contender. */
    public Result run(List<Contender> contenders, Consumer<SetPoint> setPoints, Consumer<String> progress) {
        contenders.forEach(this::requireEvidence);
        List<Outcome> outcomes = IntStream.range(0, contenders.size())
                .parallel()
                .mapToObj(index -> run(
                        index,
                        contenders.get(index),
                        index == contenders.size() - 1 ? setPoints : setPoint -> {},
                        progress))
                .toList();
        Site site = contenders.get(0).site();
        ZoneId zone = site.settings().zone();
        return new Result(
                site.settings().id(),
                site.settings().kind(),
                shadow ? "shadow" : "closed-loop",
                period.from().atZone(zone).toOffsetDateTime().toString(),
                period.to().atZone(zone).toOffsetDateTime().toString(),
                site.rehearsal().labels(),
                outcomes,
                notes(site, outcomes));
    }

    private void requireEvidence(Contender contender) {
        if (shadow && contender.style() != Contender.Style.SOLVER) {
            throw new BadInputException(
                    "--compare",
                    quote(contender.name()) + " has no meaning in shadow mode, where the plant is the recorded one.",
                    "Leave it out, or leave out --shadow.");
        }
        contender.site().rehearsal().evidence().stream()
                .filter(sensor -> contender.style() == Contender.Style.RECORDED && !history.has(sensor))
                .findFirst()
                .ifPresent(sensor -> {
                    throw new BadInputException(
                            "--compare",
                            "the recorded operation cannot be scored without readings of " + quote(sensor.tag()) + ".",
                            "Give a file that has them, or leave \"recorded\" out.");
                });
    }

    private Outcome run(int index, Contender contender, Consumer<SetPoint> setPoints, Consumer<String> progress) {
        long start = System.nanoTime();
        long[] told = {start};
        boolean ranLive = !history.arrived.times().isEmpty();
        Ledger ledger = new Ledger(contender, period, history, ranLive ? "replayed-" + index : null);
        Consumer<SpecificRecord> outputs = ledger.andThen(output -> {
            if (output instanceof SetPoint setPoint && period.holds(setPoint.getValidFrom())) {
                setPoints.accept(setPoint);
            } else if (output instanceof KpiReport report && System.nanoTime() - told[0] > PROGRESS_NANOS) {
                told[0] = System.nanoTime();
                progress.accept(contender.name() + " has reached "
                        + LocalDate.ofInstant(
                                report.getTime(), contender.site().settings().zone()));
            }
        });
        if (ranLive) {
            boolean asItRan = live.filter(definition -> definition.getText().equals(contender.text()))
                    .isPresent();
            new ArrivalReplay(contender, kinds, history, period.to(), asItRan, outputs)
                    .run(live.map(SiteDefinition::getClock).orElse(SiteClock.WALL));
        } else {
            new CycleReplay(contender, kinds, history, period.from(), shadow, outputs).run(period.from(), period.to());
        }
        return ledger.outcome((System.nanoTime() - start) / 1e9);
    }

    private List<String> notes(Site site, List<Outcome> outcomes) {
        List<String> notes = new ArrayList<>(List.of(
                shadow
                        ? "The plant is the recorded one, so cost and risk are those of its real operation wherever its flows were metered."
                        : "The plant is simulated, except under \"recorded\"."));
        Duration cycle = site.settings().cycle();
        long steps = Duration.between(period.from(), period.to()).dividedBy(cycle);
        ToLongFunction<Series> gaps = series -> Stream.iterate(period.from(), time -> time.plus(cycle))
                .limit(steps)
                .filter(time -> Double.isNaN(series.mean(time, time.plus(cycle))))
                .count();
        List<String> filled = new ArrayList<>();
        for (String demand : shadow ? List.<String>of() : site.demands()) {
            if (history.get(History.Sort.DEMAND, demand).isEmpty() && history.fedDemands.contains(demand)) {
                notes.add(quote(demand) + " was not metered, so its last forecast is taken for what happened.");
            }
            filled.add(quote(demand) + " " + gaps.applyAsLong(history.demand(demand)));
        }
        site.tariffs().stream()
                .filter(tariff -> !history.price(site, tariff).isEmpty())
                .forEach(tariff -> filled.add(quote(tariff) + " " + gaps.applyAsLong(history.price(site, tariff))));
        filled.removeIf(count -> count.endsWith(" 0"));
        if (!filled.isEmpty()) {
            notes.add("Steps without data, of " + steps + ", were filled from earlier days: "
                    + String.join(", ", filled) + ".");
        }
        outcomes.stream()
                .filter(outcome -> outcome.fallbacks() > 0)
                .forEach(
                        outcome -> notes.add(quote(outcome.name()) + " first fell back at " + outcome.firstFallback()));
        return notes;
    }
}
