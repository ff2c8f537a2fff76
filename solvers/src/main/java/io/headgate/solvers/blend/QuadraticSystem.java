package io.headgate.solvers.blend;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Bounded variables, two-sided quadratic constraints, discrete choices and a linear cost to minimise. */
public final class QuadraticSystem {
    final List<Variable> variables = new ArrayList<>();
    final List<Row> rows = new ArrayList<>();
    final List<Mixing> mixings = new ArrayList<>();
    final List<List<Range>> choices = new ArrayList<>();

    record Variable(double lower, double upper, double cost) {}

    /** {@code second} is -1 in a linear term. */
    record Term(double coefficient, int first, int second) {
        boolean isProduct() {
            return second >= 0;
        }

        double value(double[] point) {
            return coefficient * point[first] * (isProduct() ? point[second] : 1);
        }
    }

    record Mixing(int result, List<Integer> parts, double least, double most) {}

    /** One way to settle a choice. */
    public record Range(int variable, double lower, double upper) {
        double distance(double[] point) {
            return Math.max(0, Math.max(lower - point[variable], point[variable] - upper));
        }
    }

    /** A constraint, to which terms are added. */
    public static final class Row {
        final List<Term> terms = new ArrayList<>();
        final double lower;
        final double upper;
        final boolean implied;
        boolean linear = true;

        private Row(double lower, double upper, boolean implied) {
            this.lower = lower;
            this.upper = upper;
            this.implied = implied;
        }

        /** Adds a linear term in the variable with this index. */
        public void add(double coefficient, int variable) {
            add(coefficient, variable, -1);
        }

        /** Put a concentration first and its flow second: the local search tries holding all first factors still. */
        public void add(double coefficient, int first, int second) {
            if (coefficient != 0) {
                terms.add(new Term(coefficient, first, second));
                linear &= second < 0;
            }
        }

        double breach(double[] point) {
            double value = 0;
            for (Term term : terms) {
                value += term.value(point);
            }
            return Math.max(0, Math.max(lower - value, value - upper));
        }
    }

    /**
     * Adds a variable with this cost for each unit, and returns its index.
     *
     * @throws IllegalArgumentException if a bound or the cost is not finite
     */
    public int addVariable(double lower, double upper, double cost) {
        if (!Double.isFinite(upper - lower + cost)) {
            throw new IllegalArgumentException("A variable needs finite bounds and a finite cost, not " + lower + ", "
                    + upper + " and " + cost + ".");
        }
        variables.add(new Variable(lower, upper, cost));
        return variables.size() - 1;
    }

    /** Adds a constraint with no terms yet. A side may be infinite. */
    public Row addRow(double lower, double upper) {
        return addRow(lower, upper, false);
    }

    /** A row that follows from the others, but tightens the relaxation. */
    public Row addImpliedRow(double lower, double upper) {
        return addRow(lower, upper, true);
    }

    Row addRow(double lower, double upper, boolean implied) {
        Row row = new Row(lower, upper, implied);
        rows.add(row);
        return row;
    }

    /** Declares that a variable is a weighted mean of some others and of constants from {@code least} to {@code most}. */
    public void addMixing(int result, List<Integer> parts, double least, double most) {
        mixings.add(new Mixing(result, List.copyOf(parts), least, most));
    }

    /** At least one of these ranges must hold. */
    public void addChoice(List<Range> alternatives) {
        choices.add(List.copyOf(alternatives));
    }

    /**
     * Fills in a point's values that are NaN, in place. Each linear equation in turn gives its one unknown, if it has just
     * one, and a variable that is fixed or that none gives takes its lower bound.
     */
    double[] complete(double[] point) {
        Arrays.setAll(
                point,
                j -> variables.get(j).lower() == variables.get(j).upper()
                        ? variables.get(j).lower()
                        : point[j]);
        for (Row row : rows) {
            List<Term> unknown = row.terms.stream()
                    .filter(term -> Double.isNaN(point[term.first()]))
                    .toList();
            if (row.linear && row.lower == row.upper && unknown.size() == 1) {
                Term term = unknown.get(0);
                point[term.first()] = 0;
                point[term.first()] = (row.lower
                                - row.terms.stream()
                                        .mapToDouble(other -> other.value(point))
                                        .sum())
                        / term.coefficient();
            }
        }
        Arrays.setAll(point, j -> Double.isNaN(point[j]) ? variables.get(j).lower() : point[j]);
        return point;
    }

    double cost(double[] point) {
        double cost = 0;
        for (int j = 0; j < variables.size(); j++) {
            cost += variables.get(j).cost() * point[j];
        }
        return cost;
    }

    /** The paper's max infeasibility, choices aside. */
    double worstBreach(double[] point) {
        double worst = 0;
        for (Row row : rows) {
            worst = row.implied ? worst : Math.max(worst, row.breach(point));
        }
        return worst;
    }

    /** The choices that a point leaves unsettled. */
    List<List<Range>> open(double[] point) {
        return choices.stream()
                .filter(choice -> choice.stream().allMatch(range -> range.distance(point) > Gces.FEASIBLE))
                .toList();
    }
}
