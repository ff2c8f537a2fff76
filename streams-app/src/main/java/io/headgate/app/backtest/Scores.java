package io.headgate.app.backtest;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.NameList;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.app.site.plant.Service;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Sets the runs side by side, on the steps that all of them could score. The first is the baseline. */
final class Scores {
    /** A baseline whose gains and costs cancel to less than this share of their size gives no percentage. */
    private static final double LEAST_NET_SHARE = 0.05;

    /** A saving needs at least this share of the period's steps, and so does a week's of its own. */
    private static final double LEAST_SCORED = 0.5;

    private static final Duration WEEK = Duration.ofDays(7);

    private final List<Ledger.Run> runs;
    private final Period period;
    private final SiteSettings settings;

    /** By week, and then by run. */
    private final List<StepLog.Sums[]> weeks = new ArrayList<>();

    private final List<String> notes = new ArrayList<>();

    Scores(List<Ledger.Run> runs, Period period, SiteSettings settings) {
        this.runs = runs;
        this.period = period;
        this.settings = settings;
        for (Instant start = period.from(); start.isBefore(period.to()); start = start.plus(settings.cycle())) {
            Instant from = start;
            if (Duration.between(period.from(), from).dividedBy(WEEK) >= weeks.size()) {
                weeks.add(Collections.nCopies(runs.size(), StepLog.Sums.NONE).toArray(StepLog.Sums[]::new));
            }
            List<StepLog.Sums> step = runs.stream()
                    .map(run -> run.steps().between(from, from.plus(settings.cycle())))
                    .toList();
            if (step.stream().allMatch(sums -> sums.steps() > 0)) {
                StepLog.Sums[] week = weeks.get(weeks.size() - 1);
                Arrays.setAll(week, run -> week[run].plus(step.get(run).asOneStep()));
            }
        }
    }

    /** What qualifies the outcomes, once they have been asked for. */
    List<String> notes() {
        return notes;
    }

    /** {@code ownControls} is how the model's own controls served the customers, where there is a model. */
    List<Outcome> outcomes(boolean withSavings, Optional<Service> ownControls) {
        long all = period.steps(settings.cycle());
        if (total(0).steps() < all) {
            notes.add("Of " + all + " steps, " + total(0).steps()
                    + " are scored: those in which every controller's cost and storage are known.");
        }
        Optional<String> objection = withSavings && runs.size() > 1 ? objection() : Optional.empty();
        objection.ifPresent(why -> notes.add("No saving is given, because " + why + "."));
        List<String> failing = runs.stream()
                .skip(1)
                .filter(this::failsToDeliver)
                .map(Ledger.Run::name)
                .toList();
        if (withSavings && objection.isEmpty() && !failing.isEmpty()) {
            notes.add("No saving is given for " + NameList.of(failing) + ", for want of delivering the demand.");
        }
        runs.forEach(run -> run.brokenRules().forEach(words -> notes.add("Under " + quote(run.name()) + ": " + words)));
        return IntStream.range(0, runs.size())
                .mapToObj(index -> {
                    Ledger.Run run = runs.get(index);
                    StepLog.Sums total = total(index);
                    Outcome.Saving saving = index == 0 || !withSavings || objection.isPresent() || failsToDeliver(run)
                            ? null
                            : saving(index);
                    return new Outcome(
                            run.name(),
                            run.decisions(),
                            run.fallbacks(),
                            run.firstFallback(),
                            total.steps(),
                            total.cost(),
                            total.correctedCost(waterPrice(index)),
                            total.risk(),
                            run.kpis(),
                            run.agreement(),
                            run.seconds(),
                            saving,
                            run.incidents(),
                            run.service()
                                    .flatMap(service -> ownControls.map(own -> ServiceScore.of(service, own, period)))
                                    .orElse(null),
                            run.billed() ? Outcome.Bill.of(total.bill()) : null,
                            run.traces());
                })
                .toList();
    }

    private StepLog.Sums total(int run) {
        return weeks.stream().map(week -> week[run]).reduce(StepLog.Sums.NONE, StepLog.Sums::plus);
    }

    /** For a kind that does not price its water: the run's own mean, or that of all runs if it moved none. */
    private double waterPrice(int run) {
        StepLog.Sums sums = total(run).throughput() > 0
                ? total(run)
                : IntStream.range(0, runs.size()).mapToObj(this::total).reduce(StepLog.Sums.NONE, StepLog.Sums::plus);
        return sums.throughput() > 0 ? Math.abs(sums.cost() - sums.bill().overhead()) / sums.throughput() : 0;
    }

    private Optional<String> objection() {
        String baseline = quote(runs.get(0).name());
        if (total(0).steps() < LEAST_SCORED * period.steps(settings.cycle())) {
            return Optional.of("too few steps could be scored");
        }
        if (failsToDeliver(runs.get(0))) {
            return Optional.of("the baseline, " + baseline + ", did not deliver all of the demand");
        }
        return isMeaningful(total(0))
                ? Optional.empty()
                : Optional.of("the baseline, " + baseline + ", cost next to nothing");
    }

    private boolean isMeaningful(StepLog.Sums baseline) {
        double corrected = Math.abs(baseline.correctedCost(waterPrice(0)));
        return corrected > LEAST_NET_SHARE * baseline.turnover();
    }

    private boolean failsToDeliver(Ledger.Run run) {
        return run.incidents().stream()
                .anyMatch(incident -> incident.what().equals(Outcome.Incident.DRY)
                        && incident.steps() > ScoredStep.MOST_DRY * period.steps(settings.cycle()));
    }

    private Outcome.Saving saving(int run) {
        double baselinePrice = waterPrice(0);
        double price = waterPrice(run);
        List<Outcome.Week> shares = new ArrayList<>();
        for (int index = 0; index < weeks.size(); index++) {
            StepLog.Sums[] week = weeks.get(index);
            if (week[0].steps() >= LEAST_SCORED * WEEK.dividedBy(settings.cycle()) && isMeaningful(week[0])) {
                String from = LocalDate.ofInstant(period.from().plus(WEEK.multipliedBy(index)), settings.zone())
                        .toString();
                shares.add(new Outcome.Week(
                        from,
                        week[0].steps(),
                        share(week[0].correctedCost(baselinePrice), week[run].correctedCost(price))));
            }
        }
        double mean = shares.stream().mapToDouble(Outcome.Week::share).average().orElse(0);
        double squares = shares.stream()
                .mapToDouble(week -> Math.pow(week.share() - mean, 2))
                .sum();
        return new Outcome.Saving(
                share(total(0).correctedCost(baselinePrice), total(run).correctedCost(price)),
                shares,
                shares.size() < 2 ? null : Math.sqrt(squares / (shares.size() - 1)));
    }

    private static double share(double baseline, double cost) {
        return (baseline - cost) / Math.abs(baseline);
    }
}
