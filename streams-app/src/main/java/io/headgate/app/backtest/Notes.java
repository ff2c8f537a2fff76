package io.headgate.app.backtest;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Figure;
import io.headgate.app.input.NameList;
import io.headgate.app.recording.Demands;
import io.headgate.app.recording.History;
import io.headgate.app.recording.Trend;
import io.headgate.app.site.Site;
import io.headgate.app.site.plant.HistoryAnalysis;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** What a reader must know before believing a backtest's figures. */
record Notes(Site site, History history, Period period, boolean shadow) {

    /** A demand from the balance is doubted if over this share of its water runs backwards. */
    private static final double MOST_RETURNED = 0.02;

    /** A simulated store that strays by over this share of its range within a day has its error explained. */
    private static final double POOR_FIT = 0.1;

    List<String> on(List<Outcome> outcomes, List<HistoryAnalysis.Fit> fits, List<String> onScores) {
        List<String> notes = new ArrayList<>(sources(outcomes));
        gaps().ifPresent(notes::add);
        history.demands()
                .from(Demands.Origin.BALANCE)
                .forEach(demand -> negative(demand).ifPresent(notes::add));
        notes.addAll(bills(outcomes));
        notes.addAll(onScores);
        fit(fits).ifPresent(notes::add);
        contradictions().ifPresent(notes::add);
        for (Outcome outcome : outcomes) {
            incidents(outcome, Outcome.Incident.DRY, "not delivered").ifPresent(notes::add);
            incidents(outcome, Outcome.Incident.OVERFLOW, "spilled").ifPresent(notes::add);
            unbalanced(outcome).ifPresent(notes::add);
            if (outcome.fallbacks() > 0) {
                notes.add(quote(outcome.name()) + " first fell back at " + outcome.firstFallback());
            }
        }
        return notes;
    }

    private boolean onModel() {
        return site.backtest().modelStart().isPresent();
    }

    /** What the plant is, and where its demand comes from. */
    private List<String> sources(List<Outcome> outcomes) {
        List<String> notes = new ArrayList<>();
        if (shadow) {
            notes.add(
                    "The plant is the recorded one, so cost and risk are those of its real operation wherever its flows were metered.");
        } else if (onModel()) {
            List<String> others = outcomes.stream()
                    .filter(outcome -> outcome.service() == null)
                    .map(Outcome::name)
                    .toList();
            notes.add("The plant is the hydraulic model"
                    + (others.isEmpty() ? "." : ", except under " + NameList.of(others) + "."));
        } else {
            notes.add("The plant is simulated, except under \"recorded\".");
        }
        if (!shadow
                && onModel()
                && history.demands().from(Demands.Origin.NOTHING).containsAll(site.demands())) {
            notes.addAll(history.trends().notes());
            notes.add("No history gives a demand, so the model runs on its own patterns.");
        } else {
            notes.addAll(history.notes());
        }
        return notes;
    }

    private List<String> bills(List<Outcome> outcomes) {
        List<Outcome> billed =
                outcomes.stream().filter(outcome -> outcome.bill() != null).toList();
        List<String> notes = new ArrayList<>();
        if (!billed.isEmpty()) {
            notes.add(
                    "Cost and saving are of the whole bill. Part of a billing period pays its share, by hours, of the fixed"
                            + " charges and of the demand charges on its own peaks.");
        }
        if (billed.stream().anyMatch(outcome -> shadow || outcome.name().equals("recorded"))) {
            notes.add(
                    "The recorded peaks are only as fine as the history. Means over more than the tariff's window hide some of them.");
        }
        return notes;
    }

    private static Optional<String> unbalanced(Outcome outcome) {
        return Optional.ofNullable(outcome.service())
                .map(ServiceScore::hoursUnbalanced)
                .filter(hours -> hours > 0)
                .map(hours -> "Under " + quote(outcome.name()) + ", the model did not converge for "
                        + Wording.count((long) Math.ceil(60 * hours), "minute") + ", whose pressures are left out.");
    }

    private static Optional<String> incidents(Outcome outcome, String what, String fate) {
        List<Outcome.Incident> incidents = outcome.incidents().stream()
                .filter(incident -> incident.what().equals(what))
                .toList();
        double volume = incidents.stream().mapToDouble(Outcome.Incident::volume).sum();
        return incidents.stream()
                .findFirst()
                .map(first -> "Under " + quote(outcome.name()) + ", "
                        + NameList.of(
                                incidents.stream().map(Outcome.Incident::asset).toList()) + " " + what + ", first by "
                        + first.first()
                        + (volume > 0 ? ", with " + Figure.of(volume) + " m3 " + fate : "") + ".");
    }

    private Optional<String> gaps() {
        List<String> filled = new ArrayList<>();
        for (String demand : shadow ? List.<String>of() : site.demands()) {
            if (history.demands().originOf(demand) != Demands.Origin.NOTHING) {
                countGaps(demand, (from, to) -> history.demands().mean(demand, from, to))
                        .ifPresent(filled::add);
            }
        }
        for (String tariff : site.tariffs()) {
            Trend prices = history.price(site, tariff);
            countGaps(tariff, prices::mean).filter(any -> !prices.isEmpty()).ifPresent(filled::add);
        }
        return Optional.of(filled)
                .filter(any -> !filled.isEmpty())
                .map(any ->
                        "Steps without data, of " + period.steps(site.settings().cycle())
                                + ", were filled from earlier days: " + String.join(", ", filled) + ".");
    }

    /** Customers give no water back, so a balance that says they do has a wrong meter, area or link behind it. */
    private Optional<String> negative(String demand) {
        Duration cycle = site.settings().cycle();
        double[] means = starts().mapToDouble(time -> history.demands().mean(demand, time, time.plus(cycle)))
                .filter(Double::isFinite)
                .toArray();
        double returned = DoubleStream.of(means).map(mean -> Math.max(0, -mean)).sum();
        return returned > MOST_RETURNED * DoubleStream.of(means).map(Math::abs).sum()
                ? Optional.of("The mass balance gives " + quote(demand) + " a negative demand in "
                        + Wording.count(
                                DoubleStream.of(means).filter(mean -> mean < 0).count(), "step")
                        + ". Check the meters' units and the tank's area, and whether the site file lacks an inflow.")
                : Optional.empty();
    }

    private Stream<Instant> starts() {
        return Stream.iterate(
                period.from(), period::holds, time -> time.plus(site.settings().cycle()));
    }

    private Optional<String> countGaps(String name, ToDoubleBiFunction<Instant, Instant> mean) {
        Duration cycle = site.settings().cycle();
        long gaps = starts().filter(time -> Double.isNaN(mean.applyAsDouble(time, time.plus(cycle))))
                .count();
        return gaps == 0 ? Optional.empty() : Optional.of(quote(name) + " " + gaps);
    }

    private static Optional<String> fit(List<HistoryAnalysis.Fit> fits) {
        return fits.stream()
                .max(Comparator.comparingDouble(HistoryAnalysis.Fit::typicalError))
                .map(worst -> {
                    String cause = worst.isDrift()
                            ? " That tank " + (worst.unexplainedFlow() > 0 ? "loses " : "gains ")
                                    + Figure.of(Math.abs(worst.unexplainedFlow()))
                                    + " m3/h which the site file does not explain."
                            : " The error is scatter and not drift, as when sampled flows hide the moment at which a pump switched.";
                    return "Fed the recorded flows for a day at a time, the simulated plant follows the recorded levels to within "
                            + Comparison.percent(worst.typicalError())
                            + " of the range (root mean square, for the worst tank, "
                            + quote(worst.asset()) + ")." + (worst.typicalError() > POOR_FIT ? cause : "");
                });
    }

    /** Without a model, the simulated pumps are those of the file, so a wrong rating gives a wrong saving. */
    private Optional<String> contradictions() {
        List<HistoryAnalysis.Finding> found = site.backtest().analysis().filter(any -> !shadow && !onModel()).stream()
                .flatMap(analysis -> analysis.ratings(history.between(site, period.from(), period.to())).stream())
                .filter(HistoryAnalysis.Finding::contradiction)
                .toList();
        return found.stream()
                .findFirst()
                .map(first -> "The simulated plant is that of the site file, which contradicts the meters in "
                        + Wording.count(found.size(), "place") + ". " + first.words()
                        + " \"check --history\" lists them, and \"init SITE --history\" mends them.");
    }
}
