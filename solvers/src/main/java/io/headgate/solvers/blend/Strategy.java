package io.headgate.solvers.blend;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Which variable to subdivide: the rules of the paper's Table 1, under its letters, and one more. */
public enum Strategy {
    /** The largest gradient range. */
    F,
    /** The largest reduced cost in the envelope. */
    I,
    /** The largest range, weighted by that reduced cost. */
    H,
    /** The range that adds most to the gradient ranges. */
    A,
    /** The largest discrepancy in the envelope. */
    J,
    /** As F, in the most broken constraint. */
    N,
    /** As A, in the most broken constraint. */
    B,
    /** As J, in the most broken constraint. */
    K,
    /**
     * Not the paper's. It is K for the first few nodes. A search that outlasts them starts again, and from then on narrows
     * ranges by linear programs, and cuts in two the one that costs the bound most. Where pools are many, it also searches a few of them at a time for a better solution.
     */
    P;

    /** A range narrower than this is not worth splitting. */
    static final double NARROWEST = 1e-9;

    /** Returns the variable, or -1 if none can be split. The solution and reduced costs are the envelope's. */
    int choose(QuadraticSystem system, Box box, Envelope envelope, double[] solution, double[] reduced) {
        List<QuadraticSystem.Row> rows =
                system.rows.stream().filter(row -> !row.linear && !row.implied).toList();
        if (this == N || this == B || this == K || this == P) {
            rows = rows.stream().max(Comparator.comparingDouble(row -> row.breach(solution))).stream()
                    .toList();
        }
        double[] scores = new double[box.lower().length];
        for (QuadraticSystem.Row row : rows) {
            for (QuadraticSystem.Term term : row.terms) {
                for (int side = 0; term.isProduct() && side < 2; side++) {
                    int variable = side == 0 ? term.first() : term.second();
                    double score = switch (this) {
                        case F, N -> Math.abs(term.coefficient()) * box.width(side == 0 ? term.second() : term.first());
                        case A, B -> Math.abs(term.coefficient()) * box.width(variable);
                        case I -> Math.abs(reduced[variable]);
                        case H -> Math.abs(reduced[variable]) * box.width(variable);
                        case J, K, P -> envelope.discrepancy(term, variable, solution);
                    };
                    // The width breaks ties, and so decides where the rule says nothing.
                    scores[variable] =
                            (this == I || this == H ? 0 : scores[variable]) + score + 1e-12 * box.width(variable);
                }
            }
        }
        return IntStream.range(0, scores.length)
                .filter(j -> scores[j] > 0 && box.width(j) > NARROWEST)
                .boxed()
                .max(Comparator.comparingDouble(j -> scores[j]))
                .orElse(-1);
    }
}
