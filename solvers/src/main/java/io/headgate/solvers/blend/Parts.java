package io.headgate.solvers.blend;

import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A system's independent parts, which are searched one by one. Together, their trees would multiply, and the cost of a
 * large one would set the tolerance of a small one. Separate networks are such parts, as are steps that no tank joins.
 */
final class Parts {
    /** Where gains and costs cancel, the parts' gap is tightened to no less than this share of itself. */
    private static final double TIGHTEST = 1e-2;

    /** A system of its own, with the index in the whole of each of its variables. */
    private record Part(QuadraticSystem system, List<Integer> variables) {
        double cost(double[] wholePoint) {
            return system.cost(
                    variables.stream().mapToDouble(j -> wholePoint[j]).toArray());
        }
    }

    private final QuadraticSystem whole;
    private final List<Part> parts = new ArrayList<>();

    /** By variable: another of its part, or itself if it stands for the part. */
    private final int[] leader;

    Parts(QuadraticSystem whole) {
        this.whole = whole;
        leader = IntStream.range(0, whole.variables.size()).toArray();
        for (QuadraticSystem.Row row : whole.rows) {
            for (QuadraticSystem.Term term : row.terms) {
                join(row.terms.get(0).first(), term.first());
                join(term.first(), term.isProduct() ? term.second() : term.first());
            }
        }
        whole.mixings.forEach(mixing -> mixing.parts().forEach(part -> join(mixing.result(), part)));
        whole.choices.forEach(
                choice -> choice.forEach(range -> join(choice.get(0).variable(), range.variable())));
        distribute();
        parts.sort(Comparator.comparingInt(part -> part.variables().size()));
    }

    private int leaderOf(int variable) {
        int at = variable;
        while (leader[at] != at) {
            leader[at] = leader[leader[at]];
            at = leader[at];
        }
        return at;
    }

    private void join(int one, int other) {
        int first = leaderOf(one);
        int second = leaderOf(other);
        leader[Math.max(first, second)] = Math.min(first, second);
    }

    private void distribute() {
        QuadraticSystem[] home = new QuadraticSystem[leader.length];
        int[] partOf = new int[leader.length];
        int[] index = new int[leader.length];
        for (int j = 0; j < leader.length; j++) {
            if (leaderOf(j) == j) {
                partOf[j] = parts.size();
                parts.add(new Part(new QuadraticSystem(), new ArrayList<>()));
            }
            Part part = parts.get(partOf[leaderOf(j)]);
            home[j] = part.system();
            index[j] = part.variables().size();
            part.variables().add(j);
            home[j].variables.add(whole.variables.get(j));
        }
        // A row or a choice with no variable holds or fails alone.
        QuadraticSystem constants = new QuadraticSystem();
        for (QuadraticSystem.Row row : whole.rows) {
            QuadraticSystem.Row copy = (row.terms.isEmpty()
                            ? constants
                            : home[row.terms.get(0).first()])
                    .addRow(row.lower, row.upper, row.implied);
            row.terms.forEach(term ->
                    copy.add(term.coefficient(), index[term.first()], term.isProduct() ? index[term.second()] : -1));
        }
        for (QuadraticSystem.Mixing mixing : whole.mixings) {
            List<Integer> mixed = mixing.parts().stream().map(j -> index[j]).toList();
            home[mixing.result()].addMixing(index[mixing.result()], mixed, mixing.least(), mixing.most());
        }
        for (List<QuadraticSystem.Range> choice : whole.choices) {
            (choice.isEmpty() ? constants : home[choice.get(0).variable()])
                    .addChoice(choice.stream()
                            .map(range ->
                                    new QuadraticSystem.Range(index[range.variable()], range.lower(), range.upper()))
                            .toList());
        }
        if (!constants.choices.isEmpty() || constants.worstBreach(new double[0]) > 0) {
            parts.add(new Part(constants, List.of()));
        }
    }

    /**
     * Searches each part for its minimum.
     *
     * @param known a solution to improve on, of which only the variables with a cost are read; or an empty array
     */
    SolveReport<Gces.Result> search(Gces.Settings settings, Budget budget, double[] known) {
        SolveReport<Gces.Result> report = searchEach(settings, budget, known);
        Gces.Result result = report.solution();
        if (result.status() != Status.OPTIMAL) {
            return report;
        }
        double net = Math.abs(result.objective());
        double gross = parts.stream()
                .mapToDouble(part -> Math.abs(part.cost(result.point())))
                .sum();
        if (net >= gross * (1 - TIGHTEST) || result.objective() - result.bound() <= settings.gap() * net) {
            return report;
        }
        return searchEach(settings.withGap(settings.gap() * Math.max(TIGHTEST, net / gross)), budget, result.point());
    }

    private SolveReport<Gces.Result> searchEach(Gces.Settings settings, Budget budget, double[] known) {
        double[] point = Arrays.copyOf(known, leader.length);
        Status status = Status.OPTIMAL;
        StopReason reason = StopReason.CONVERGED;
        double objective = 0;
        double bound = 0;
        int nodes = 0;
        for (int p = 0; p < parts.size(); p++) {
            Part part = parts.get(p);
            SolveReport<Gces.Result> report = Gces.improve(
                    part.system(),
                    settings,
                    budget,
                    1.0 / (parts.size() - p),
                    known.length > 0 ? part.cost(known) : Double.POSITIVE_INFINITY,
                    Gces.MAX_NUMBERS);
            Gces.Result result = report.solution();
            nodes += result.nodes();
            if (result.status() == Status.INFEASIBLE) {
                return new SolveReport<>(
                        new Gces.Result(Status.INFEASIBLE, new double[0], result.objective(), result.bound(), nodes),
                        report.stopReason());
            }
            if (result.status() != Status.OPTIMAL && status != Status.UNKNOWN) {
                status = result.status();
                reason = report.stopReason();
            }
            objective += result.objective();
            bound += result.bound();
            for (int j = 0; j < result.point().length; j++) {
                point[part.variables().get(j)] = result.point()[j];
            }
        }
        return new SolveReport<>(
                new Gces.Result(status, status == Status.UNKNOWN ? new double[0] : point, objective, bound, nodes),
                reason);
    }
}
