package io.headgate.solvers.blend;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A linear program that holds every solution in a box. Its first columns are the system's variables. */
final class Envelope {
    /** A product that is wrong by less than this is wrong by rounding. */
    private static final double LEAST_ERROR = 1e-10;

    /** An error that costs the bound nothing still keeps the point from being a solution, so it has this price. */
    private static final double LEAST_PRICE = 1e-6;

    final LinearProgram program = new LinearProgram();

    private final Box box;
    private final Map<Long, Integer> products = new HashMap<>();

    /** The program's rows that are the system's own, and not the planes around a product. */
    private final List<Integer> stated = new ArrayList<>();

    /** By variable: the column of the paper's z, with w after it. */
    private final Map<Integer, Integer> rises = new HashMap<>();

    /** With a centre it is the paper's LPMI, equation (13); without, McCormick's, which is never looser. */
    Envelope(QuadraticSystem system, Box box, double @Nullable [] centre) {
        this.box = box;
        for (int j = 0; j < system.variables.size(); j++) {
            program.addColumn(
                    box.lower()[j], box.upper()[j], system.variables.get(j).cost());
        }
        boolean costless = system.variables.stream().allMatch(variable -> variable.cost() == 0);
        for (QuadraticSystem.Row row : system.rows) {
            if (centre != null && !row.linear) {
                addGradientBounds(row, centre, costless);
            } else {
                stated.add(program.rows.size());
                LinearProgram.Row sum = program.addRow(row.lower, row.upper);
                row.terms.forEach(term -> sum.add(
                        term.isProduct() ? product(term.first(), term.second()) : term.first(), term.coefficient()));
            }
        }
    }

    private static long key(int first, int second) {
        return (long) Math.min(first, second) * Integer.MAX_VALUE + Math.max(first, second);
    }

    private int product(int first, int second) {
        return products.computeIfAbsent(key(first, second), key -> {
            QuadraticSystem.Term term = new QuadraticSystem.Term(1, first, second);
            int product = program.addColumn(box.least(term), box.most(term), 0);
            for (int corner = 0; corner < 4; corner++) {
                double x = (corner < 2 ? box.lower() : box.upper())[first];
                double y = (corner % 2 == 0 ? box.lower() : box.upper())[second];
                if (x != 0 || y != 0) {
                    boolean below = corner == 0 || corner == 3;
                    LinearProgram.Row plane = program.addRow(
                            below ? -x * y : Double.NEGATIVE_INFINITY, below ? Double.POSITIVE_INFINITY : -x * y);
                    plane.add(product, 1);
                    plane.add(first, -y);
                    plane.add(second, -x);
                }
            }
            return product;
        });
    }

    private void addGradientBounds(QuadraticSystem.Row row, double[] centre, boolean costless) {
        LinearProgram.Row highest = SuccessiveLp.linearise(program, row, centre, row.lower, Double.POSITIVE_INFINITY);
        LinearProgram.Row lowest = SuccessiveLp.linearise(program, row, centre, Double.NEGATIVE_INFINITY, row.upper);
        for (QuadraticSystem.Term term : row.terms) {
            for (int side = 0; term.isProduct() && side < 2; side++) {
                int factor = side == 0 ? term.second() : term.first();
                double one = term.coefficient() / 2 * (box.lower()[factor] - centre[factor]);
                double other = term.coefficient() / 2 * (box.upper()[factor] - centre[factor]);
                int rise = rise(side == 0 ? term.first() : term.second(), centre);
                highest.add(rise, Math.max(one, other));
                highest.add(rise + 1, -Math.min(one, other));
                lowest.add(rise, Math.min(one, other));
                lowest.add(rise + 1, -Math.max(one, other));
                // The paper's objective. With a cost, the bound on that cost matters more.
                for (int column = rise; costless && column <= rise + 1; column++) {
                    QuadraticSystem.Variable old = program.columns.get(column);
                    program.columns.set(
                            column, new QuadraticSystem.Variable(0, old.upper(), old.cost() + Math.abs(one - other)));
                }
            }
        }
    }

    private int rise(int variable, double[] centre) {
        return rises.computeIfAbsent(variable, key -> {
            double up = box.upper()[variable] - centre[variable];
            double down = centre[variable] - box.lower()[variable];
            int rise = program.addColumn(0, up, 0);
            int fall = program.addColumn(0, down, 0);
            program.addRow(centre[variable], centre[variable])
                    .entries()
                    .putAll(new TreeMap<>(Map.of(variable, 1.0, rise, -1.0, fall, 1.0)));
            program.addRow(0, Math.max(up, down)).entries().putAll(new TreeMap<>(Map.of(rise, 1.0, fall, 1.0)));
            return rise;
        });
    }

    /**
     * The factors of the products that a solution gets wrong, those that cost the bound most coming first. An error is
     * priced by the multipliers of the rows that it helps to meet, and charged by how much of its range a factor has left.
     */
    List<Integer> costliestFactors(Box whole, LinearProgram.Solution solution) {
        double[] prices = new double[program.columns.size()];
        for (int row : stated) {
            program.rows
                    .get(row)
                    .entries()
                    .forEach((column, entry) -> prices[column] += entry * solution.multipliers()[row]);
        }
        double[] point = solution.point();
        double[] scores = new double[whole.lower().length];
        products.forEach((key, column) -> {
            int[] factors = {(int) (key / Integer.MAX_VALUE), (int) (key % Integer.MAX_VALUE)};
            double error = Math.abs(point[column] - point[factors[0]] * point[factors[1]]);
            for (int factor : factors) {
                if (error > LEAST_ERROR && box.width(factor) > Strategy.NARROWEST) {
                    scores[factor] +=
                            error * (Math.abs(prices[column]) + LEAST_PRICE) * box.width(factor) / whole.width(factor);
                }
            }
        });
        return IntStream.range(0, scores.length)
                .filter(j -> scores[j] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -scores[j]))
                .toList();
    }

    /** How much of a product's slack the solution uses, as charged to one of its factors. */
    double discrepancy(QuadraticSystem.Term term, int variable, double[] solution) {
        Integer product = products.get(key(term.first(), term.second()));
        Integer rise = rises.get(variable);
        if (product != null) {
            return Math.abs(term.coefficient() * solution[product] - term.value(solution)) * box.width(variable);
        }
        return rise == null ? 0 : solution[rise] + solution[rise + 1];
    }
}
