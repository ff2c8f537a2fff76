package io.headgate.app.reservoirs;

import io.headgate.app.stored.CascadeExpectation;
import io.headgate.solvers.Wording;
import io.headgate.solvers.reservoirs.Cascade;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Checks a plan by its own water balance, sharing no code with the solver. A plan may break a limit only if it comes
 * with a proof that no plan keeps them all, and the proof is checked too.
 */
final class CascadeCheck {
    /** The rounding allowed in a release, as a share of the largest volume. */
    private static final double TOLERANCE = 1e-7;

    /** Rounding adds up over the steps, so a limit counts as broken only beyond this many times that allowance. */
    private static final double BREACH_FACTOR = 100;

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
        List<String> breaches = breaches();
        return breaches.isEmpty() || provesNoPlanExists()
                ? Optional.empty()
                : Optional.of("it breaks " + breaches.get(0) + ", with no proof that it must");
    }

    /** Each limit that the plan breaks, in words. */
    List<String> breaches() {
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
            note(breaches, "minimum release", release.id(), k -> least(release, k) - water[k]);
        }
        return breaches;
    }

    private void note(List<String> breaches, String limit, String id, IntToDoubleFunction excess) {
        IntStream.range(0, steps)
                .filter(k -> excess.applyAsDouble(k) > BREACH_FACTOR * slack)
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
                        last ? basin.minFinalVolume() : basin.reservoir().minVolume(),
                        basin.reservoir().maxVolume());
                range.add(-weights[k], gains[k], gains[k]);
            }
        }
        for (Cascade.Release release : file.cascade().releases()) {
            double[] from = series(answer.proof(), release.from());
            double[] to = release.to().map(id -> series(answer.proof(), id)).orElse(new double[steps]);
            for (int k = 0; k < steps; k++) {
                range.add(
                        from[k] - (k + release.delaySteps() < steps ? to[k + release.delaySteps()] : 0),
                        least(release, k),
                        most(release, k));
            }
        }
        return range.low > 0 || range.high < 0;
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

    private double least(Cascade.Release release, int step) {
        return step < fixed(release).size() ? fixed(release).get(step) : release.min();
    }

    private double most(Cascade.Release release, int step) {
        return step < fixed(release).size() ? fixed(release).get(step) : release.max();
    }
}
