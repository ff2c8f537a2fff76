package io.headgate.solvers.blend;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * A local search over a whole schedule, by distributive recursion. After each linear program, the concentrations are mixed
 * again from its flows, so that only the outlets' limits can be broken. In the next program, a concentration's column
 * stands for the load by which its pool differs from that mixture, and each outflow takes its share of that load. One
 * program stays loaded throughout, so that each solve starts from the last one's basis. It proves nothing.
 *
 * <p>The system must be a scaled blend that follows qualities, in which the first row that has a concentration is its
 * balance. If it has no products, this only settles its choices.
 */
final class Recursion implements AutoCloseable {
    /** Every outflow counts as this much more, so that those of an idle pool share alike. */
    private static final double IDLE_FLOW = 1e-6;

    /** A smaller share of a load would only make the program ill-conditioned. */
    private static final double LEAST_SHARE = 1e-4;

    /** A pool with much less flow than this keeps its concentration. */
    private static final double LEAST_FLOW = 1e-9;

    /** The price of breaking an outlet's limit, where scaled costs are about 1. */
    private static final double PENALTY = 10;

    /** That price once the choices are settled. */
    private static final double LAST_PENALTY = 300;

    /** The programs that are solved before the sources' choices have a price. */
    private static final int FREE_STEPS = 3;

    /** How far those programs may move a flow from a solution, which is half its range or more. */
    private static final double FREE_RADIUS = 1;

    /** For this many rounds a missed alternative's price doubles, which settles most choices cheaply. Then it hurries. */
    private static final int PATIENT_ROUNDS = 8;

    private static final int MOST_ROUNDS = 120;

    /** New tangents cost many more iterations than new prices do, so they are taken once in this many rounds. */
    private static final int ROUNDS_A_TANGENT = 4;

    /** The steps of restoring, in each of which the flows may move half as far as in the last. */
    private static final int RESTORING_STEPS = 20;

    private static final double FIRST_RADIUS = 0.3;

    private final QuadraticSystem system;
    private final Budget budget;
    private final Box box;
    private final LinearProgram program = new LinearProgram();
    private final ChoicePrices prices;
    private final LinearProgram.Loaded loaded;

    /** By concentration, each after all that feed it: its balance. */
    private final Map<Integer, QuadraticSystem.Row> balances = new LinkedHashMap<>();

    /** By the index of each nonlinear row: the columns that let it be broken, with their entries. */
    private final Map<Integer, Map<Integer, Double>> breaches = new TreeMap<>();

    /** The flows that a nonlinear row has. */
    private final Set<Integer> mixed = new TreeSet<>();

    private double[] point;

    private Recursion(QuadraticSystem system, double[] start, Budget budget) {
        this.system = system;
        this.budget = budget;
        box = Box.of(system);
        point = box.project(start);
        program.staged = true;
        program.columns.addAll(system.variables);
        system.rows.forEach(this::addRow);
        for (int concentration : balances.keySet()) {
            program.columns.set(
                    concentration, new QuadraticSystem.Variable(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, 0));
        }
        mix(point);
        prices = new ChoicePrices(system, program);
        loaded = budget.load(program);
    }

    /**
     * Looks for a cheap solution.
     *
     * @param keepsTurns whether the start is a solution, whose turns are worth keeping to
     * @return nothing if it finds none within the budget
     */
    static Optional<double[]> search(QuadraticSystem system, double[] start, boolean keepsTurns, Budget budget) {
        if (budget.isSpent()) {
            return Optional.empty();
        }
        try (Recursion search = new Recursion(system, start, budget)) {
            return search.descend(keepsTurns) && search.settle() && search.restore()
                    ? Optional.of(search.point)
                    : Optional.empty();
        }
    }

    private void addRow(QuadraticSystem.Row row) {
        LinearProgram.Row tangent = SuccessiveLp.linearise(program, row, point, row.lower, row.upper);
        if (row.linear) {
            return;
        }
        int known = balances.size();
        for (QuadraticSystem.Term term : row.terms) {
            mixed.add(term.isProduct() ? term.second() : term.first());
            if (term.isProduct()) {
                balances.putIfAbsent(term.first(), row);
            }
        }
        int first = program.columns.size();
        if (balances.size() == known) {
            program.soften(tangent, PENALTY);
        }
        breaches.put(program.rows.size() - 1, new TreeMap<>(tangent.entries()).tailMap(first));
    }

    private boolean descend(boolean keepsTurns) {
        for (int count = 0; count < (balances.isEmpty() ? 1 : FREE_STEPS); count++) {
            if (keepsTurns) {
                prices.chooseTurns(point, 2);
            }
            linearise(keepsTurns ? FREE_RADIUS : Double.POSITIVE_INFINITY);
            if (!step()) {
                return false;
            }
        }
        return true;
    }

    private boolean settle() {
        for (int round = 0; round < MOST_ROUNDS && !system.open(point).isEmpty(); round++) {
            prices.choose(point, round < PATIENT_ROUNDS ? 2 : 4);
            if (round % ROUNDS_A_TANGENT == 0) {
                linearise(Double.POSITIVE_INFINITY);
            }
            if (!step()) {
                return false;
            }
        }
        return true;
    }

    /** A step leaves a breach of about the square of its length, so ever shorter steps remove it. */
    private boolean restore() {
        prices.makeFirm();
        breaches.values().forEach(columns -> columns.keySet().forEach(column -> program.setCost(column, LAST_PENALTY)));
        for (int count = 0; count < RESTORING_STEPS && !isSolution(); count++) {
            prices.choose(point, 2);
            linearise(Math.scalb(FIRST_RADIUS, -count));
            if (!step()) {
                return false;
            }
        }
        return isSolution();
    }

    private boolean isSolution() {
        return system.worstBreach(point) <= Gces.FEASIBLE && system.open(point).isEmpty();
    }

    /** Takes the tangents at the point, and keeps the mixed flows within a radius of it. */
    private void linearise(double radius) {
        double[] through = new double[point.length];
        balances.forEach((concentration, row) -> row.terms.stream()
                .filter(term -> term.first() == concentration)
                .forEach(term -> through[concentration] -= term.coefficient() * (point[term.second()] + IDLE_FLOW)));
        breaches.forEach((i, columns) -> {
            QuadraticSystem.Row row = system.rows.get(i);
            LinearProgram.Row tangent = new LinearProgram.Row(new LinkedHashMap<>(columns), row.lower, row.upper);
            for (QuadraticSystem.Term term : row.terms) {
                if (term.isProduct()) {
                    double share = (point[term.second()] + IDLE_FLOW) / through[term.first()];
                    tangent.add(term.first(), share > LEAST_SHARE ? term.coefficient() * share : 0);
                    tangent.add(term.second(), term.coefficient() * point[term.first()]);
                } else {
                    tangent.add(term.first(), term.coefficient());
                }
            }
            program.rows.set(i, tangent);
        });
        for (int j : mixed) {
            program.columns.set(
                    j,
                    new QuadraticSystem.Variable(
                            Math.max(box.lower()[j], point[j] - radius),
                            Math.min(box.upper()[j], point[j] + radius),
                            system.variables.get(j).cost()));
        }
    }

    /** Moves to the program's solution, and returns false if it found none. */
    private boolean step() {
        Optional<LinearProgram.Solution> solved =
                budget.isSpent() ? Optional.empty() : budget.solveAgain(program, loaded);
        if (solved.isPresent()) {
            double[] next = box.project(solved.get().point());
            balances.keySet().forEach(concentration -> next[concentration] = point[concentration]);
            mix(next);
            point = next;
        }
        return solved.isPresent();
    }

    /** Sets each concentration to what the flows make it. */
    private void mix(double[] at) {
        balances.forEach((concentration, row) -> {
            double load = LEAST_FLOW * at[concentration];
            double flow = LEAST_FLOW;
            for (QuadraticSystem.Term term : row.terms) {
                if (term.first() == concentration) {
                    flow -= term.coefficient() * at[term.second()];
                } else {
                    load += term.value(at);
                }
            }
            at[concentration] = load / flow;
        });
    }

    @Override
    public void close() {
        loaded.close();
    }
}
