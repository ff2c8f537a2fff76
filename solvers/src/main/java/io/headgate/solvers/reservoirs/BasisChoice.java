package io.headgate.solvers.reservoirs;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The heaviest set of independent columns, in one pass down the staircase.
 *
 * <p>The heaviest column that reaches a row is always in that set, and a column that heavier ones span never is. So each
 * row takes its heaviest, and the columns left over are thinned out before they can pile up.
 */
final class BasisChoice {
    /** A safe pivot, as a share of its row's largest entry. A lighter column with a safe pivot is preferred to a heavier one without. */
    private static final double SAFE_PIVOT = 1e-3;

    private static final double ZERO = 1e-9;

    private record Candidate(int variable, double weight, SparseVector rest) {}

    private BasisChoice() {}

    /** One variable for each row. The columns must span the rows. */
    static int[] heaviest(List<SparseVector> columns, double[] weights, int rows) {
        List<List<Integer>> startingAt =
                Stream.<List<Integer>>generate(ArrayList::new).limit(rows).toList();
        for (int variable = 0; variable < columns.size(); variable++) {
            int index = variable;
            columns.get(variable)
                    .support()
                    .min()
                    .ifPresent(row -> startingAt.get(row).add(index));
        }
        int[] basis = new int[rows];
        List<Candidate> front = new ArrayList<>();
        int thinAt = 16;
        for (int row = 0; row < rows; row++) {
            int at = row;
            startingAt
                    .get(row)
                    .forEach(variable -> front.add(new Candidate(
                            variable, weights[variable], columns.get(variable).copy())));
            double largest = front.stream()
                    .mapToDouble(candidate -> Math.abs(candidate.rest().get(at)))
                    .max()
                    .orElseThrow();
            Candidate pivot = front.stream()
                    .filter(candidate -> Math.abs(candidate.rest().get(at)) >= SAFE_PIVOT * largest)
                    .max(Comparator.comparingDouble(Candidate::weight))
                    .orElseThrow();
            basis[row] = pivot.variable();
            front.remove(pivot);
            front.forEach(candidate -> eliminate(candidate.rest(), pivot.rest(), at));
            front.removeIf(candidate -> candidate.rest().size == 0);
            if (front.size() > thinAt) {
                thin(front);
                thinAt = 2 * front.size() + 16;
            }
        }
        return basis;
    }

    private static void eliminate(SparseVector target, SparseVector pivot, int row) {
        double factor = target.get(row) / pivot.get(row);
        if (factor != 0) {
            target.addScaled(-factor, pivot);
            target.remove(row);
        }
    }

    private static void thin(List<Candidate> front) {
        front.sort(Comparator.comparingDouble(candidate -> -candidate.weight()));
        Map<Integer, SparseVector> spanned = new LinkedHashMap<>();
        List<Candidate> kept = new ArrayList<>();
        for (Candidate candidate : front) {
            SparseVector left = candidate.rest().copy();
            spanned.forEach((row, pivot) -> eliminate(left, pivot, row));
            left.support()
                    .filter(row -> Math.abs(left.get(row)) > ZERO)
                    .boxed()
                    .max(Comparator.comparingDouble(row -> Math.abs(left.get(row))))
                    .ifPresent(row -> {
                        spanned.put(row, left);
                        kept.add(candidate);
                    });
        }
        front.clear();
        front.addAll(kept);
    }
}
