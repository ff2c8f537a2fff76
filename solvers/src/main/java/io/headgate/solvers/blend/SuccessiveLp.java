package io.headgate.solvers.blend;

import java.util.Optional;
import java.util.stream.IntStream;

/** The local search: successive linear programs, stabilised by a trust region and a penalty on breaches. */
final class SuccessiveLp {
    /** Scaled variables are below 2, so this radius is no limit. */
    private static final double WIDE = 4;

    /**
     * The price of a breach at first. Scaled costs are about 1, so this outweighs them and still lets the search move.
     */
    private static final double FIRST_PENALTY = 30;

    /** Beyond this price of a breach, the cost no longer counts and a higher one would gain nothing. */
    private static final double LAST_PENALTY = 1e5;

    /** Restoring converges quadratically, so if these steps do not do it, more will not. */
    private static final int RESTORING_STEPS = 8;

    /** The penalty grows by this factor when the search stalls at a point that is not feasible. */
    private static final int PENALTY_GROWTH = 30;

    /** Below this radius a step is lost in the linear solver's own tolerance. */
    private static final double LEAST_RADIUS = 1e-5;

    /** The search has stalled once a step promises less than this share of the merit. */
    private static final double LEAST_PROMISE = 1e-7;

    /** The trust region shrinks after a step that gains less than this share of its promise. */
    private static final double POOR_GAIN = 0.1;

    /** The trust region may grow after a step that gains more than this share of its promise. */
    private static final double GOOD_GAIN = 0.7;

    private final QuadraticSystem system;
    private final Budget budget;

    /** By variable: 1 if it is the first factor of a product, 2 if only a second, and otherwise 0. */
    private final int[] roles;

    private record Step(double[] point, double promised) {}

    SuccessiveLp(QuadraticSystem system, Budget budget) {
        this.system = system;
        this.budget = budget;
        roles = new int[system.variables.size()];
        system.rows.stream()
                .flatMap(row -> row.terms.stream())
                .filter(QuadraticSystem.Term::isProduct)
                .forEach(term -> {
                    roles[term.first()] = 1;
                    roles[term.second()] = roles[term.second()] == 1 ? 1 : 2;
                });
    }

    /** Adds a row's tangent at a point, between these sides. */
    static LinearProgram.Row linearise(
            LinearProgram program, QuadraticSystem.Row row, double[] at, double lower, double upper) {
        double offset = 0;
        for (QuadraticSystem.Term term : row.terms) {
            offset += term.isProduct() ? term.value(at) : 0;
        }
        LinearProgram.Row tangent = program.addRow(lower + offset, upper + offset);
        for (QuadraticSystem.Term term : row.terms) {
            tangent.add(term.first(), term.coefficient() * (term.isProduct() ? at[term.second()] : 1));
            if (term.isProduct()) {
                tangent.add(term.second(), term.coefficient() * at[term.first()]);
            }
        }
        return tangent;
    }

    /** The best point with every first factor held still, where a bilinear system is linear. It may be infeasible. */
    double[] holdingFirst(Box box, double[] start) {
        double[] point = box.project(start);
        return step(box, point, 0, WIDE, FIRST_PENALTY).map(Step::point).orElse(point);
    }

    /** Descends for at most this many steps, and then restores feasibility if it can. */
    double[] search(Box box, double[] start, int steps) {
        double[] point = box.project(start);
        double radius = WIDE;
        double penalty = FIRST_PENALTY;
        for (int count = 0; count < steps && radius > LEAST_RADIUS; count++) {
            Optional<Step> step = step(box, point, radius, radius, penalty);
            if (step.isEmpty()) {
                break;
            }
            double merit = merit(point, penalty);
            double promise = merit - step.get().promised();
            double gain = merit - merit(step.get().point(), penalty);
            double length = length(point, step.get().point());
            if (promise < LEAST_PROMISE * (1 + Math.abs(merit))) {
                if (system.worstBreach(point) <= Gces.FEASIBLE || penalty > LAST_PENALTY) {
                    break;
                }
                penalty *= PENALTY_GROWTH;
            } else {
                radius = gain < POOR_GAIN * promise
                        ? length / 3
                        : gain > GOOD_GAIN * promise ? Math.max(radius, 2 * length) : radius;
            }
            point = gain > 0 ? step.get().point() : point;
        }
        return restore(box, point);
    }

    /** Newton's method: a step as long as the breach leaves a breach of its square. */
    private double[] restore(Box box, double[] start) {
        double[] point = start;
        double reach = 10;
        for (int count = 0; count < RESTORING_STEPS && system.worstBreach(point) > Gces.FEASIBLE; count++) {
            double breach = system.worstBreach(point);
            double radius = Math.max(LEAST_RADIUS, Math.min(reach * breach, 0.3 * Math.sqrt(breach)));
            Optional<Step> step = step(box, point, radius, radius, LAST_PENALTY);
            double left = step.map(next -> system.worstBreach(next.point())).orElse(breach);
            if (left > 0.9 * breach && reach > 100) {
                break;
            }
            reach *= left > 0.5 * breach ? 20 : 1;
            point = step.map(Step::point).orElse(point);
        }
        return point;
    }

    private double length(double[] from, double[] to) {
        return IntStream.range(0, from.length)
                .filter(j -> roles[j] > 0)
                .mapToDouble(j -> Math.abs(to[j] - from[j]))
                .max()
                .orElse(0);
    }

    private double merit(double[] point, double penalty) {
        return system.cost(point)
                + penalty
                        * system.rows.stream()
                                .filter(row -> !row.implied)
                                .mapToDouble(row -> row.breach(point))
                                .sum();
    }

    /** The whole system as it looks from a point. */
    LinearProgram tangents(Box box, double[] at) {
        return tangents(box, at, WIDE, WIDE, FIRST_PENALTY);
    }

    private LinearProgram tangents(Box box, double[] at, double firstRadius, double secondRadius, double penalty) {
        LinearProgram program = new LinearProgram();
        for (int j = 0; j < at.length; j++) {
            double radius = roles[j] == 0 ? WIDE : roles[j] == 1 ? firstRadius : secondRadius;
            program.addColumn(
                    Math.max(box.lower()[j], at[j] - radius),
                    Math.min(box.upper()[j], at[j] + radius),
                    system.variables.get(j).cost());
        }
        for (QuadraticSystem.Row row : system.rows) {
            if (!row.implied) {
                LinearProgram.Row tangent = linearise(program, row, at, row.lower, row.upper);
                if (!row.linear || row.breach(at) > Gces.FEASIBLE / 10) {
                    program.soften(tangent, penalty);
                }
            }
        }
        return program;
    }

    private Optional<Step> step(Box box, double[] at, double firstRadius, double secondRadius, double penalty) {
        if (budget.isSpent()) {
            return Optional.empty();
        }
        LinearProgram program = tangents(box, at, firstRadius, secondRadius, penalty);
        return budget.solve(program)
                .map(solution -> new Step(
                        box.project(solution.point()),
                        IntStream.range(0, program.columns.size())
                                .mapToDouble(j -> program.columns.get(j).cost() * solution.point()[j])
                                .sum()));
    }
}
