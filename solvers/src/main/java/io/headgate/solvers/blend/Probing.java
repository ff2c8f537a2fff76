package io.headgate.solvers.blend;

import java.util.List;
import java.util.Optional;

/**
 * Narrows a box by linear programs: each factor is pushed as far as the envelope lets it go, among the points that could
 * still beat the best solution. Propagation sees one row at a time, and so misses what a tank's quality must be for a
 * later step's sake. A product's envelope shrinks with the ranges of both its factors.
 */
final class Probing {
    /** An end that some solution comes within this share of the width of is not worth a program. */
    private static final double WORTHWHILE = 0.05;

    /** The most factors that are pushed in one region. */
    private static final int MOST_FACTORS = 40;

    /** If the ranges shrink by this share on average, a new envelope gains more than a split would. */
    private static final double FRUITFUL = 0.2;

    private Probing() {}

    /**
     * Narrows the box in place, and returns whether it shrank enough to be worth another envelope.
     *
     * @param envelope over this box. It gains a row, and loses its costs.
     * @param solution the envelope's own, which costs less than the cutoff
     * @param ranked the factors, with the most promising first
     * @param cutoff the cost above which points may be cut off
     */
    static boolean narrow(
            Box box, LinearProgram envelope, double[] solution, List<Integer> ranked, double cutoff, Budget budget) {
        List<Integer> factors = ranked.stream()
                .filter(j -> box.width(j) > 0)
                .limit(MOST_FACTORS)
                .toList();
        LinearProgram.Row cost = envelope.addRow(Double.NEGATIVE_INFINITY, cutoff);
        for (int j = 0; j < envelope.columns.size(); j++) {
            if (envelope.columns.get(j).cost() != 0) {
                cost.add(j, envelope.columns.get(j).cost());
                envelope.setCost(j, 0);
            }
        }
        Box seen = new Box(solution.clone(), solution.clone());
        double shrunk = 0;
        try (LinearProgram.Loaded loaded = budget.load(envelope)) {
            for (int j : factors) {
                double width = box.width(j);
                for (int sign = -1; sign <= 1; sign += 2) {
                    double unseen = sign > 0 ? seen.lower()[j] - box.lower()[j] : box.upper()[j] - seen.upper()[j];
                    if (unseen > WORTHWHILE * width && !budget.isSpent()) {
                        envelope.setCost(j, sign);
                        Optional<LinearProgram.Solution> found = budget.solveAgain(envelope, loaded);
                        if (found.isPresent()) {
                            seen.include(found.get().point());
                            cut(
                                    box,
                                    j,
                                    sign,
                                    envelope.bound(found.get().multipliers(), 1, new double[solution.length]));
                        }
                        envelope.setCost(j, 0);
                    }
                }
                shrunk += 1 - box.width(j) / width;
            }
        }
        return shrunk > FRUITFUL * factors.size();
    }

    /** Takes in that {@code sign} times the variable is at least {@code least}. */
    private static void cut(Box box, int j, int sign, double least) {
        if (sign > 0 && least > box.lower()[j]) {
            box.lower()[j] = Math.min(least, box.upper()[j]);
        } else if (sign < 0 && -least < box.upper()[j]) {
            box.upper()[j] = Math.max(-least, box.lower()[j]);
        }
    }
}
