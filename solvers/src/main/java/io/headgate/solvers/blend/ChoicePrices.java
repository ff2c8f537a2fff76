package io.headgate.solvers.blend;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Settles choices by prices in a linear program, as a penalty alternating direction method does. The program pays for its
 * distance from one alternative of each choice. An alternative that it still misses gets dearer, until it is met or
 * another is the cheaper to miss.
 */
final class ChoicePrices {
    /** Scaled costs are about 1, so this price does little more than break ties. */
    private static final double FIRST_PRICE = 0.03;

    /** Keeps a tank to the turns of an earlier plan, unless leaving them saves more than a tie would. */
    private static final double TURN_PRICE = 0.1;

    /** No saving pays for a miss at this price. */
    private static final double FIRM_PRICE = 1e3;

    private static final double LAST_PRICE = 1e6;

    private final LinearProgram program;
    private final List<List<Alternative>> choices = new ArrayList<>();

    private static final class Alternative {
        final QuadraticSystem.Range range;

        /** The columns that measure the distance from the range. */
        final List<Integer> misses = new ArrayList<>();

        double price = FIRST_PRICE;
        boolean taken;

        Alternative(QuadraticSystem.Range range) {
            this.range = range;
        }

        boolean isMet(double[] point) {
            return range.distance(point) <= Gces.FEASIBLE;
        }

        /** Among the alternatives that are met, the one that is taken comes first. */
        double costOfMissing(double[] point) {
            return isMet(point) ? taken ? -1 : 0 : price * range.distance(point);
        }
    }

    /** Adds rows and columns to a program whose first columns are the system's variables. Nothing has a price yet. */
    ChoicePrices(QuadraticSystem system, LinearProgram program) {
        this.program = program;
        Box possible = Box.of(system);
        Box box = Propagation.narrow(system, possible) ? possible : Box.of(system);
        for (List<QuadraticSystem.Range> choice : system.choices) {
            List<QuadraticSystem.Range> left = choice.stream()
                    .filter(range -> range.upper() >= box.lower()[range.variable()] - Gces.FEASIBLE
                            && range.lower() <= box.upper()[range.variable()] + Gces.FEASIBLE)
                    .toList();
            choices.add((left.isEmpty() ? choice : left).stream().map(this::add).toList());
        }
    }

    private Alternative add(QuadraticSystem.Range range) {
        Alternative alternative = new Alternative(range);
        QuadraticSystem.Variable free = program.columns.get(range.variable());
        LinearProgram.Row row = program.addRow(
                range.lower() > free.lower() ? range.lower() : Double.NEGATIVE_INFINITY,
                range.upper() < free.upper() ? range.upper() : Double.POSITIVE_INFINITY);
        row.add(range.variable(), 1);
        int first = program.columns.size();
        program.soften(row, 0);
        IntStream.range(first, program.columns.size()).forEach(alternative.misses::add);
        return alternative;
    }

    /** Prices the alternative of each choice that is the cheapest to miss, once those that were missed have grown dearer. */
    void choose(double[] point, double growth) {
        choices.forEach(choice -> choose(choice, point, growth));
    }

    /** Prices only the choices between variables, such as a tank's turns, and leaves a source free to run at any flow. */
    void chooseTurns(double[] point, double growth) {
        for (List<Alternative> choice : choices) {
            if (choice.stream()
                            .map(alternative -> alternative.range.variable())
                            .distinct()
                            .count()
                    > 1) {
                choice.forEach(alternative -> alternative.price = Math.max(TURN_PRICE, alternative.price));
                choose(choice, point, growth);
            }
        }
    }

    private void choose(List<Alternative> choice, double[] point, double growth) {
        if (choice.stream().noneMatch(alternative -> alternative.isMet(point))) {
            choice.stream()
                    .filter(alternative -> alternative.taken)
                    .forEach(alternative -> alternative.price = Math.min(LAST_PRICE, alternative.price * growth));
        }
        Alternative cheapest =
                Collections.min(choice, Comparator.comparingDouble(alternative -> alternative.costOfMissing(point)));
        for (Alternative alternative : choice) {
            alternative.taken = alternative.equals(cheapest);
            alternative.misses.forEach(column -> program.setCost(column, alternative.taken ? alternative.price : 0));
        }
    }

    /** From the next choice on, no alternative is worth missing. */
    void makeFirm() {
        choices.stream()
                .flatMap(List::stream)
                .forEach(alternative -> alternative.price = Math.max(FIRM_PRICE, alternative.price));
    }
}
