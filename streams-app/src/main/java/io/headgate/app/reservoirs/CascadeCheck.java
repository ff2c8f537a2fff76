package io.headgate.app.reservoirs;

import io.headgate.app.stored.CascadeExpectation;
import io.headgate.solvers.Wording;
import io.headgate.solvers.reservoirs.Cascade;
import io.headgate.solvers.reservoirs.Ramp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Checks a plan by its own water balance, sharing no code with the solver. A plan may break a limit only if it comes
 * with a proof that no plan keeps them all, and the proof is checked too. It may not spill needlessly.
 */
final class CascadeCheck {
    /** The rounding allowed in a release, as a share of the largest volume. */
    private static final double TOLERANCE = 1e-7;

    /** Rounding adds up over the steps, so a limit counts as broken only beyond this many times that allowance. */
    private static final double BREACH_FACTOR = 100;

    /** The rounding allowed in a change, as a share of its ramp. A ramp may be tiny beside the largest volume. */
    private static final double RAMP_TOLERANCE = 1e-4;

    /** A weight below this share of the proof's largest is rounding, which must not be multiplied by an infinite limit. */
    private static final double NEGLIGIBLE_WEIGHT = 1e-9;

    private final CascadeFile file;
    private final CascadeExpectation known;
    private final CascadeAnswer.Plan answer;
    private final int steps;
    private final double slack;

    CascadeCheck(CascadeFile file, CascadeExpectation known, CascadeAnswer.Plan answer) {
        this.file = file;
        this.known = known;
        this.answer = answer;
        steps = file.horizonSteps();
        slack = TOLERANCE
                * file.basins().stream()
                        .mapToDouble(basin -> Math.abs(basin.reservoir().maxVolume()))
                        .max()
                        .orElse(0);
    }

    /** One of the answer's series, with NaN for what is absent. */
    double[] series(Map<String, double[]> byId, String id) {
        double[] values = byId.getOrDefault(id, new double[0]);
        return IntStream.range(0, steps)
                .mapToDouble(k -> k < values.length ? values[k] : Double.NaN)
                .toArray();
    }

    double[] water(Cascade.Release release) {
        return series(answer.releases(), release.id());
    }

    /** The amount of water that rounding can explain. */
    double rounding() {
        return slack;
    }

    Optional<String> fault() {
        for (Cascade.Release release : file.cascade().releases()) {
            double[] water = series(answer.releases(), release.id());
            for (int k = 0; k < steps; k++) {
                boolean fixed = k < fixed(release).size();
                if (!(Double.isFinite(water[k])
                        && water[k] >= (fixed ? least(release, k) - slack : 0)
                        && water[k] <= most(release, k) + slack)) {
                    return Optional.of("it gives release " + Wording.quote(release.id()) + " "
                            + Wording.number(water[k]) + " at step " + k + ", which it cannot take");
                }
            }
        }
        List<String> breaches = breaches(false);
        if (!breaches.isEmpty() && !provesNoPlanExists()) {
            return Optional.of("it breaks " + breaches.get(0) + ", with no proof that it must");
        }
        // A request that was open at an upgrade is judged by the rules under which it was made.
        return known.getCycle() == null ? Optional.empty() : new SpillCheck(file, this).fault();
    }

    /** Each limit that the plan breaks, in words. */
    List<String> breaches() {
        return breaches(true);
    }

    /** A release that starts out of reach of its range must break a limit to get there, which needs no proof. */
    private List<String> breaches(boolean evenIfOutOfReach) {
        List<String> breaches = new ArrayList<>();
        for (CascadeFile.Basin basin : file.basins()) {
            double[] volumes = volumes(basin);
            Cascade.Reservoir reservoir = basin.reservoir();
            note(
                    breaches,
                    "final volume",
                    basin.id(),
                    k -> k == steps - 1 && basin.minFinalVolume() > reservoir.minVolume()
                            ? basin.minFinalVolume() - volumes[k]
                            : 0);
            note(breaches, "minimum volume", basin.id(), k -> reservoir.minVolume() - volumes[k]);
            note(breaches, "maximum volume", basin.id(), k -> volumes[k] - reservoir.maxVolume());
        }
        for (Cascade.Release release : file.cascade().releases()) {
            double[] water = series(answer.releases(), release.id());
            note(
                    breaches,
                    "minimum release",
                    release.id(),
                    k -> (evenIfOutOfReach && k >= fixed(release).size() ? release.min() : least(release, k))
                            - water[k]);
            note(
                    breaches,
                    "ramp",
                    release.id(),
                    RAMP_TOLERANCE
                                    * Math.min(
                                            release.ramp().up(), release.ramp().down())
                            + slack,
                    k -> {
                        double change = water[k] - before(release, water, k);
                        double fall = evenIfOutOfReach ? release.ramp().down() : mostFall(release, k);
                        return isRamped(release, k)
                                ? Math.max(change - release.ramp().up(), -change - fall)
                                : 0;
                    });
        }
        return breaches;
    }

    private void note(List<String> breaches, String limit, String id, IntToDoubleFunction excess) {
        note(breaches, limit, id, BREACH_FACTOR * slack, excess);
    }

    private void note(List<String> breaches, String limit, String id, double allowed, IntToDoubleFunction excess) {
        IntStream.range(0, steps)
                .filter(k -> excess.applyAsDouble(k) > allowed)
                .findFirst()
                .ifPresent(first ->
                        breaches.add("the " + limit + " of " + Wording.quote(id) + " from step " + first + ", by up to "
                                + Wording.number(IntStream.range(0, steps)
                                        .mapToDouble(excess)
                                        .max()
                                        .orElseThrow()) + " " + file.volumeUnit()));
    }

    /** At each step's end. */
    double[] volumes(CascadeFile.Basin basin) {
        double[] change = gains(basin);
        for (Cascade.Release release : file.cascade().releases()) {
            double[] water = series(answer.releases(), release.id());
            for (int k = 0; k < steps; k++) {
                change[k] -= release.from().equals(basin.id()) ? water[k] : 0;
                change[k] += release.to().equals(Optional.of(basin.id())) && k >= release.delaySteps()
                        ? water[k - release.delaySteps()]
                        : 0;
            }
        }
        Arrays.parallelPrefix(change, Double::sum);
        return change;
    }

    /** In MW, by step. */
    double[] power(Cascade.Release release) {
        CascadeFile.Basin basin = file.basinOf(release);
        return file.power(
                release, water(release), known.getVolumes().getOrDefault(basin.id(), Double.NaN), volumes(basin));
    }

    /** What reaches a reservoir whatever the plan. The first step includes what it holds now. */
    private double[] gains(CascadeFile.Basin basin) {
        double[] gains = known.getInflows().getOrDefault(basin.id(), List.of()).stream()
                .mapToDouble(Double::doubleValue)
                .toArray();
        gains[0] += known.getVolumes().getOrDefault(basin.id(), Double.NaN);
        for (Cascade.Release release : file.cascade().releases()) {
            List<Double> coming = known.getInTransit().getOrDefault(release.id(), List.of());
            for (int k = 0; k < Math.min(steps, coming.size()); k++) {
                gains[k] += release.to().equals(Optional.of(basin.id())) ? coming.get(k) : 0;
            }
        }
        return gains;
    }

    /** Farkas's lemma: the balances, added under the proof's weights, ask for a total that the limits cannot give. */
    private boolean provesNoPlanExists() {
        double largest = file.basins().stream()
                .flatMapToDouble(basin -> Arrays.stream(series(answer.proof(), basin.id())))
                .map(Math::abs)
                .max()
                .orElse(0);
        SumRange range = new SumRange(NEGLIGIBLE_WEIGHT * largest);
        for (CascadeFile.Basin basin : file.basins()) {
            double[] weights = series(answer.proof(), basin.id());
            double[] gains = gains(basin);
            for (int k = 0; k < steps; k++) {
                boolean last = k == steps - 1;
                range.add(
                        weights[k] - (last ? 0 : weights[k + 1]),
                        floor(basin, k),
                        basin.reservoir().maxVolume());
                range.add(-weights[k], gains[k], gains[k]);
            }
        }
        for (Cascade.Release release : file.cascade().releases()) {
            double[] from = series(answer.proof(), release.from());
            double[] to = release.to().map(id -> series(answer.proof(), id)).orElse(new double[steps]);
            double[] ramp = rampWeights(release);
            for (int k = 0; k < steps; k++) {
                double arrives = k + release.delaySteps() < steps ? to[k + release.delaySteps()] : 0;
                range.add(from[k] - arrives + ramp[k] - ramp[k + 1], least(release, k), most(release, k));
                range.add(-ramp[k], -mostFall(release, k), release.ramp().up());
            }
            range.add(-ramp[0], present(release), present(release));
        }
        return range.low > 0 || range.high < 0;
    }

    /** The proof's weight on each change that a ramp limits, and a zero for the step after the last. */
    private double[] rampWeights(Cascade.Release release) {
        double[] weights = series(answer.proof(), release.id());
        return IntStream.rangeClosed(0, steps)
                .mapToDouble(k -> k < steps && isRamped(release, k) ? weights[k] : 0)
                .toArray();
    }

    /** The range of a weighted sum of bounded terms. */
    private static final class SumRange {
        private final double negligible;
        private double low;
        private double high;

        SumRange(double negligible) {
            this.negligible = negligible;
        }

        void add(double weight, double least, double most) {
            if (!(Math.abs(weight) <= negligible)) {
                low += weight * (weight > 0 ? least : most);
                high += weight * (weight > 0 ? most : least);
            }
        }
    }

    private List<Double> fixed(Cascade.Release release) {
        return known.getFixed().getOrDefault(release.id(), List.of());
    }

    /** The least that a reservoir may hold at the end of a step. */
    double floor(CascadeFile.Basin basin, int step) {
        return step == steps - 1 ? basin.minFinalVolume() : basin.reservoir().minVolume();
    }

    /** Whether one step of a release could change by this amount and keep its range and its ramps. */
    boolean canChange(Cascade.Release release, double[] water, int step, double amount) {
        double changed = water[step] + amount;
        double into = changed - before(release, water, step);
        boolean last = step == steps - 1;
        Ramp ramp = release.ramp();
        return amount > 0
                ? changed <= most(release, step)
                        && (!isRamped(release, step) || into <= ramp.up())
                        && (last || changed - water[step + 1] <= ramp.down())
                : changed >= least(release, step)
                        && (!isRamped(release, step) || -into <= ramp.down())
                        && (last || water[step + 1] - changed <= ramp.up());
    }

    /** An override is free of the ramp, which then starts from the override's value. */
    private boolean isRamped(Cascade.Release release, int step) {
        return release.ramp().isLimited()
                && step >= fixed(release).size()
                && (step > 0 || !Double.isNaN(present(release)));
    }

    private double present(Cascade.Release release) {
        return known.getPresentReleases().getOrDefault(release.id(), Double.NaN);
    }

    private double before(Cascade.Release release, double[] water, int step) {
        return step == 0 ? present(release) : water[step - 1];
    }

    /** The value before the first step that the plan is free to choose, or NaN. */
    private double start(Cascade.Release release) {
        List<Double> fixed = fixed(release);
        return fixed.isEmpty() ? present(release) : fixed.get(fixed.size() - 1);
    }

    /** A release that starts far above its max drops to that at once. */
    private double mostFall(Cascade.Release release, int step) {
        double excess = step == fixed(release).size() ? start(release) - release.max() : 0;
        return excess > release.ramp().down() ? excess : release.ramp().down();
    }

    /** A release that starts below its min need only climb as fast as its ramp lets it. */
    private double least(Cascade.Release release, int step) {
        int held = fixed(release).size();
        if (step < held) {
            return fixed(release).get(step);
        }
        double reached = start(release) + (step - held + 1) * release.ramp().up();
        return reached < release.min() ? reached : release.min();
    }

    private double most(Cascade.Release release, int step) {
        return step < fixed(release).size() ? fixed(release).get(step) : release.max();
    }
}
