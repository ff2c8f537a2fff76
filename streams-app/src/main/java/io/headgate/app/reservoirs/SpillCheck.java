package io.headgate.app.reservoirs;

import io.headgate.solvers.Wording;
import io.headgate.solvers.reservoirs.Cascade;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Finds needless spill, sharing no code with the solver. Spill is needless if a little of it could be kept, or let go
 * later, with every turbine as planned, no running turbine's head lower, and no limit worse off. Each refusal thus has
 * a better plan behind it, so spill ahead of a flood, for a minimum flow or for a plant downstream is never refused.
 */
final class SpillCheck {
    /** The amount that is tried, as a share of the largest release from the spillway's reservoir. */
    private static final double TRIED_SHARE = 1e-3;

    private final CascadeFile file;
    private final CascadeCheck plan;
    private final int steps;
    private final List<Cascade.Release> releases;
    private final Map<String, double[]> water = new HashMap<>();

    /** By reservoir and step: how much more it could hold, and how much less. */
    private final Map<String, double[]> room = new HashMap<>();

    private final Map<String, double[]> spare = new HashMap<>();

    SpillCheck(CascadeFile file, CascadeCheck plan) {
        this.file = file;
        this.plan = plan;
        steps = file.horizonSteps();
        releases = file.cascade().releases();
        releases.forEach(release -> water.put(release.id(), plan.water(release)));
        for (CascadeFile.Basin basin : file.basins()) {
            double[] volumes = plan.volumes(basin);
            double[] above = new double[steps];
            Arrays.setAll(above, k -> givesHead(basin.id(), k) ? 0 : volumes[k] - plan.floor(basin, k));
            spare.put(basin.id(), above);
            room.put(
                    basin.id(),
                    Arrays.stream(volumes)
                            .map(volume -> basin.reservoir().maxVolume() - volume)
                            .toArray());
        }
    }

    /** Whether a turbine's power depends on what the reservoir holds at the end of this step. */
    private boolean givesHead(String reservoir, int step) {
        return releases.stream()
                .filter(release ->
                        release.from().equals(reservoir) && release.head().isPresent())
                .map(release -> row(water, release.id()))
                .anyMatch(flows -> flows[step] > 0 || (step + 1 < steps && flows[step + 1] > 0));
    }

    Optional<String> fault() {
        for (Cascade.Release spillway : releases) {
            if (!spillway.isSpillway()) {
                continue;
            }
            Trial trial = new Trial(amountToTry(spillway));
            for (int k = 0; k < steps; k++) {
                boolean kept = trial.canKeep(spillway, k);
                if (kept || trial.canPutOff(spillway, k)) {
                    return Optional.of("it spills " + Wording.number(row(water, spillway.id())[k]) + " "
                            + file.volumeUnit() + " through " + Wording.quote(spillway.id()) + " at step " + k
                            + ", which is needless: " + Wording.quote(spillway.from()) + " has room to keep some"
                            + (kept ? "" : " until later"));
                }
            }
        }
        return Optional.empty();
    }

    private double amountToTry(Cascade.Release spillway) {
        double largest = releases.stream()
                .filter(release -> release.from().equals(spillway.from()))
                .flatMapToDouble(release -> Arrays.stream(row(water, release.id())))
                .max()
                .orElse(0);
        return Math.max(TRIED_SHARE * largest, plan.rounding());
    }

    private static double[] row(Map<String, double[]> table, String id) {
        return table.getOrDefault(id, new double[0]);
    }

    /** What could be done with one amount of water. */
    private final class Trial {
        private final double amount;

        /** By reservoir and step: whether it could go without the amount from then on. */
        private final Map<String, boolean[]> canLack = new HashMap<>();

        Trial(double amount) {
            this.amount = amount;
        }

        /** Whether the amount could stay in the reservoir to the end. */
        boolean canKeep(Cascade.Release spillway, int step) {
            return canCut(spillway, step)
                    && Arrays.stream(row(room, spillway.from()), step, steps).allMatch(margin -> margin >= amount)
                    && isNotMissed(spillway, step);
        }

        boolean canPutOff(Cascade.Release spillway, int step) {
            double[] below = spillway.to().map(id -> row(spare, id)).orElse(new double[0]);
            int delay = spillway.delaySteps();
            for (int later = step + 1; later < steps && canCut(spillway, step); later++) {
                boolean waits = row(room, spillway.from())[later - 1] >= amount
                        && (later - 1 + delay >= below.length || below[later - 1 + delay] >= amount);
                if (!waits) {
                    return false;
                }
                // Between neighbouring steps, the cut and the rise add up to twice the amount.
                if (plan.canChange(spillway, row(water, spillway.id()), later, 2 * amount)) {
                    return true;
                }
            }
            return false;
        }

        private boolean canCut(Cascade.Release spillway, int step) {
            return plan.canChange(spillway, row(water, spillway.id()), step, -amount);
        }

        private boolean isNotMissed(Cascade.Release spillway, int step) {
            int arrival = step + spillway.delaySteps();
            return arrival >= steps
                    || spillway.to().map(id -> canLack(id)[arrival]).orElse(true);
        }

        /** A reservoir can lack the amount while it has that to spare, until the end or until it spills that less. */
        private boolean[] canLack(String reservoir) {
            boolean[] can = canLack.get(reservoir);
            if (can == null) {
                can = new boolean[steps];
                for (int k = steps - 1; k >= 0; k--) {
                    can[k] = (row(spare, reservoir)[k] >= amount && (k == steps - 1 || can[k + 1]))
                            || canSpillLess(reservoir, k);
                }
                canLack.put(reservoir, can);
            }
            return can;
        }

        private boolean canSpillLess(String reservoir, int step) {
            return releases.stream()
                    .filter(release -> release.isSpillway() && release.from().equals(reservoir))
                    .anyMatch(spillway -> canCut(spillway, step) && isNotMissed(spillway, step));
        }
    }
}
