package io.headgate.app.flows;

import io.headgate.app.terms.LaterDays;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The horizon, cut wherever a step, a rule or the hours of a charge begin or end.
 *
 * <p>Where peaks are charged, the later days follow in coarse pieces. A plan that ends with the horizon would choose
 * peaks that only emptying the tanks can keep to, and one that took every day to be like today would buy for needs
 * that the weekend ends.
 */
final class Timeline {
    static final int DAY_MINUTES = 24 * 60;

    /** One that is {@code later} lies after the horizon, and may go on past the step that it begins in. */
    record Piece(int index, int from, int to, int step, boolean later) {
        int minutes() {
            return to - from;
        }

        double hours() {
            return minutes() / 60.0;
        }

        boolean isIn(Span span) {
            return span.minutesWithin(from, to) > 0;
        }
    }

    final int minutes;
    final List<Piece> planned;
    final List<Piece> all = new ArrayList<>();

    private final int stepMinutes;

    Timeline(FlowProblem problem) {
        stepMinutes = problem.stepMinutes();
        minutes = problem.steps() * stepMinutes;
        LaterDays later = problem.terms().later();
        int end = later == null ? minutes : minutes + later.steps() * stepMinutes;
        TreeSet<Integer> edges = new TreeSet<>(List.of(end));
        IntStream.rangeClosed(0, problem.steps()).forEach(step -> edges.add(step * stepMinutes));
        List<MeterOutlook.Peak> peaks = problem.terms().meters().stream()
                .flatMap(meter -> meter.peaks().stream())
                .filter(peak -> peak.pricePerKilowatt() > 0)
                .toList();
        PlanRules rules = problem.terms().rules();
        Stream.of(
                        rules.stops().stream().map(PlanRules.Stop::span),
                        rules.isolations().stream().map(PlanRules.Isolation::span),
                        rules.allowances().stream().map(PlanRules.Allowance::span),
                        rules.turnovers().stream().map(PlanRules.Turnover::span),
                        rules.powerCaps().stream().map(PlanRules.PowerCap::span),
                        peaks.stream().flatMap(peak -> Span.joined(peak.windows()).stream()))
                .flatMap(Function.identity())
                .flatMap(span -> Stream.of(span.from(), span.to()))
                .filter(minute -> minute > 0 && minute < end)
                .forEach(edges::add);
        edges.subSet(0, false, minutes, true).forEach(this::extendTo);
        planned = List.copyOf(all);
        if (later != null) {
            new CoarseCuts(later, problem.steps(), stepMinutes)
                    .ends(edges.tailSet(minutes, true))
                    .forEach(this::extendTo);
        }
    }

    private void extendTo(int minute) {
        int from = all.isEmpty() ? 0 : all.get(all.size() - 1).to();
        all.add(new Piece(all.size(), from, minute, from / stepMinutes, from >= minutes));
    }

    boolean hasLater() {
        return all.size() > planned.size();
    }

    int laterMinutes() {
        return all.get(all.size() - 1).to() - minutes;
    }

    double mean(Piece piece, IntToDoubleFunction byStep) {
        return mean(byStep, stepMinutes, piece.from(), piece.to());
    }

    /** Of a series between two minutes. It is exact where the series is constant. */
    static double mean(IntToDoubleFunction byStep, int stepMinutes, int from, int to) {
        double first = byStep.applyAsDouble(from / stepMinutes);
        double beyond = 0;
        for (int step = from / stepMinutes + 1; step * stepMinutes < to; step++) {
            beyond += (byStep.applyAsDouble(step) - first) * Math.min(stepMinutes, to - step * stepMinutes);
        }
        return first + beyond / (to - from);
    }

    List<Piece> plannedIn(Span span) {
        return planned.stream().filter(piece -> piece.isIn(span)).toList();
    }
}
