package io.headgate.solvers.blend;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * The quick half of the hybrid search. It settles open choices in batches, asks the local search whether the rest can
 * still be met, and on a no backs up to half the batch, and at last to another alternative. It proves nothing.
 */
final class Dive {
    private static final int QUICK_STEPS = 3;
    private static final int FULL_STEPS = 25;
    private static final int MAX_RETREATS = 12;

    private Dive() {}

    static QuadraticSystem.Range nearest(List<QuadraticSystem.Range> choice, double[] point) {
        return Collections.min(choice, Comparator.comparingDouble(range -> range.distance(point)));
    }

    static void settle(
            QuadraticSystem system,
            SuccessiveLp local,
            Box whole,
            double[] start,
            Consumer<double[]> found,
            BooleanSupplier enough) {
        Box box = whole;
        double[] point = start;
        int batch = Integer.MAX_VALUE;
        int rank = 0;
        for (int retreats = 0; !system.open(point).isEmpty(); ) {
            double[] from = point;
            int skipped = rank;
            List<List<QuadraticSystem.Range>> open =
                    system.open(point).stream().limit(batch).toList();
            if (retreats > MAX_RETREATS || rank >= open.get(0).size()) {
                return;
            }
            Box narrower = box.within(open.stream()
                    .map(choice -> choice.stream()
                            .sorted(Comparator.comparingDouble(range -> range.distance(from)))
                            .toList()
                            .get(skipped))
                    .toList());
            Optional<double[]> next = Propagation.narrow(system, narrower)
                    ? Optional.of(local.search(narrower, point, QUICK_STEPS))
                            .filter(reached -> system.worstBreach(reached) < 1e-5)
                    : Optional.empty();
            if (next.isPresent()) {
                box = narrower;
                point = next.get();
                found.accept(point);
                batch = Math.max(batch, 2 * open.size());
                rank = 0;
            } else {
                retreats++;
                rank += open.size() == 1 ? 1 : 0;
                batch = Math.max(1, open.size() / 2);
            }
        }
        double[] settled = point;
        if (!enough.getAsBoolean()) {
            found.accept(local.search(
                    box.within(system.choices.stream()
                            .map(choice -> nearest(choice, settled))
                            .toList()),
                    settled,
                    FULL_STEPS));
        }
    }
}
