package io.headgate.app.flows;

import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The horizon, cut wherever a step, a rule or the hours of a charge begin or end.
 *
 * <p>Where peaks are charged, its last day then comes again. A plan that ends with the horizon would choose peaks that
 * only emptying the tanks can keep to, and the days after it would have to catch up at a higher one.
 */
final class Timeline {
    static final int DAY_MINUTES = 24 * 60;

    /** One that is {@code repeated} has the minutes and the step of the piece that it repeats. */
    record Piece(int index, int from, int to, int step, boolean repeated) {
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

    Timeline(FlowProblem problem) {
        minutes = problem.steps() * problem.stepMinutes();
        TreeSet<Integer> edges = new TreeSet<>();
        IntStream.rangeClosed(0, problem.steps()).forEach(step -> edges.add(step * problem.stepMinutes()));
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
                        peaks.stream().flatMap(peak -> joined(peak.windows()).stream()))
                .flatMap(Function.identity())
                .flatMap(span -> Stream.of(span.from(), span.to()))
                .filter(minute -> minute > 0 && minute < minutes)
                .forEach(edges::add);
        int from = 0;
        for (int to : edges.tailSet(0, false)) {
            all.add(new Piece(all.size(), from, to, from / problem.stepMinutes(), false));
            from = to;
        }
        planned = List.copyOf(all);
        for (Piece piece : planned) {
            if (!peaks.isEmpty() && piece.from >= minutes - DAY_MINUTES) {
                all.add(new Piece(all.size(), piece.from, piece.to, piece.step, true));
            }
        }
    }

    /** With neighbours made one. */
    static List<Span> joined(List<Span> spans) {
        List<Span> joined = new ArrayList<>();
        for (Span span : spans) {
            boolean follows = !joined.isEmpty() && joined.get(joined.size() - 1).to() == span.from();
            joined.add(new Span(follows ? joined.remove(joined.size() - 1).from() : span.from(), span.to()));
        }
        return joined;
    }

    boolean repeats() {
        return all.size() > planned.size();
    }

    /** The length of all pieces, in horizons. */
    double laps() {
        return all.stream().mapToDouble(Piece::minutes).sum() / minutes;
    }

    List<Piece> plannedIn(Span span) {
        return planned.stream().filter(piece -> piece.isIn(span)).toList();
    }
}
