package io.headgate.solvers.blend;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** What is left of a system when some variables are held at their values in a solution. */
final class Subsystem {
    private static final int HELD = -1;

    final QuadraticSystem system = new QuadraticSystem();

    private final double[] point;

    /** By variable of the whole: its index here, or {@link #HELD}. */
    private final int[] index;

    Subsystem(QuadraticSystem whole, double[] point, IntPredicate isHeld) {
        this.point = point;
        index = new int[point.length];
        for (int j = 0; j < index.length; j++) {
            QuadraticSystem.Variable variable = whole.variables.get(j);
            index[j] = isHeld.test(j) ? HELD : system.addVariable(variable.lower(), variable.upper(), variable.cost());
        }
        whole.rows.forEach(this::add);
        for (List<QuadraticSystem.Range> choice : whole.choices) {
            if (choice.stream()
                    .noneMatch(range -> index[range.variable()] == HELD && range.distance(point) <= Gces.FEASIBLE)) {
                system.addChoice(choice.stream()
                        .filter(range -> index[range.variable()] != HELD)
                        .map(range -> new QuadraticSystem.Range(index[range.variable()], range.lower(), range.upper()))
                        .toList());
            }
        }
    }

    /** A row is left out if it has no free variable, or if it was implied and has lost the products that it tightened. */
    private void add(QuadraticSystem.Row row) {
        double constant = 0;
        Map<Integer, Double> linear = new LinkedHashMap<>();
        List<QuadraticSystem.Term> products = new ArrayList<>();
        for (QuadraticSystem.Term term : row.terms) {
            int first = index[term.first()];
            int second = term.isProduct() ? index[term.second()] : HELD;
            if (first == HELD && second == HELD) {
                constant += term.value(point);
            } else if (first == HELD) {
                linear.merge(second, term.coefficient() * point[term.first()], Double::sum);
            } else if (second == HELD) {
                linear.merge(first, term.coefficient() * (term.isProduct() ? point[term.second()] : 1), Double::sum);
            } else {
                products.add(new QuadraticSystem.Term(term.coefficient(), first, second));
            }
        }
        // What is left where terms cancel is rounding, which would otherwise be scaled up into a constraint.
        linear.values().removeIf(coefficient -> Math.abs(coefficient) < Gces.FEASIBLE / 10);
        if (!products.isEmpty() || (!linear.isEmpty() && (row.linear || !row.implied))) {
            QuadraticSystem.Row copy = system.addRow(row.lower - constant, row.upper - constant, row.implied);
            linear.forEach((variable, coefficient) -> copy.add(coefficient, variable));
            products.forEach(term -> copy.add(term.coefficient(), term.first(), term.second()));
        }
    }

    /** The free variables of the solution. */
    double[] start() {
        return IntStream.range(0, index.length)
                .filter(j -> index[j] != HELD)
                .mapToDouble(j -> point[j])
                .toArray();
    }

    /** The point of the whole system that has these values for the free variables. */
    double[] whole(double[] free) {
        return IntStream.range(0, index.length)
                .mapToDouble(j -> index[j] == HELD ? point[j] : free[index[j]])
                .toArray();
    }
}
