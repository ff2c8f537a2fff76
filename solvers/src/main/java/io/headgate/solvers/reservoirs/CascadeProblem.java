package io.headgate.solvers.reservoirs;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One plan to be made. Arrays follow the cascade's lists and are not copied.
 *
 * @param minFinalVolumes negative infinity where there is none
 * @param inTransit by release: what arrives in each of its first {@code delaySteps} steps
 * @param inflows as {@code [reservoir][step]}
 * @param fixed by release: values that its first steps must take, as under an override. Ramps do not limit them.
 * @param presentReleases by release: its value now, from which its ramp starts, or NaN to leave the first step free
 */
public record CascadeProblem(
        Cascade cascade,
        double[] volumes,
        double[] minFinalVolumes,
        double[][] inTransit,
        double[][] inflows,
        double[][] fixed,
        Goal goal,
        double[] presentReleases) {
    /** Steps times assets times the reach of the longest delay, to which memory is proportional. */
    private static final long MAX_SIZE = 20_000_000;

    /** What to optimise, with one value a step. */
    public sealed interface Goal {
        double[] series();
    }

    /** The least sum of squared differences from a power demand in MW, as in the paper. */
    public record Track(double[] series) implements Goal {}

    /** The greatest revenue at these prices for a MWh. The objective is minus the revenue. */
    public record Earn(double[] series) implements Goal {}

    /**
     * Checks the inputs against the cascade.
     *
     * @throws InvalidModelException if there are no steps or too many, an array has the wrong size or a value that is
     *     not finite, or a final volume is above its maximum
     */
    public CascadeProblem {
        int steps = goal.series().length;
        int count = cascade.reservoirs().size();
        // A ramp or a head adds a variable and an equality to each step.
        int extras = cascade.releases().stream()
                .mapToInt(release ->
                        (release.ramp().isLimited() ? 1 : 0) + (release.head().isPresent() ? 1 : 0))
                .sum();
        int assets = count + cascade.releases().size() + extras;
        long reach = cascade.releases().stream()
                        .mapToLong(Cascade.Release::delaySteps)
                        .max()
                        .orElse(0)
                + 2;
        if (steps == 0 || steps * (assets * (assets + 40L) + reach * (count + extras) * (count + extras)) > MAX_SIZE) {
            throw new InvalidModelException(
                    "inflows",
                    "the plan has " + steps + " steps.",
                    "Give at least one, and fewer for a cascade of this size.");
        }
        boolean fits = volumes.length == count
                && minFinalVolumes.length == count
                && inflows.length == count
                && inTransit.length == cascade.releases().size()
                && fixed.length == inTransit.length
                && presentReleases.length == inTransit.length
                && Arrays.stream(presentReleases).noneMatch(release -> Math.abs(release) >= 1e15)
                && Arrays.stream(inflows).allMatch(series -> series.length == steps)
                && IntStream.range(0, inTransit.length)
                        .allMatch(r ->
                                inTransit[r].length == cascade.releases().get(r).delaySteps());
        if (!fits
                || Stream.of(new double[][] {volumes, goal.series()}, inflows, inTransit, fixed)
                        .flatMap(Arrays::stream)
                        .anyMatch(values -> !(Dense.largest(values) < 1e15))) {
            throw new InvalidModelException(
                    "inflows",
                    "the inputs do not match the " + count + " reservoirs and " + steps + " steps, or are not finite.",
                    "Give a finite value for each.");
        }
        for (int i = 0; i < count; i++) {
            Cascade.Reservoir reservoir = cascade.reservoirs().get(i);
            if (!(minFinalVolumes[i] <= reservoir.maxVolume())) {
                throw new InvalidModelException(
                        "minFinalVolumes",
                        "reservoir " + Wording.quote(reservoir.id()) + " must end at "
                                + Wording.number(minFinalVolumes[i]) + ", above its maxVolume.",
                        "Lower that final volume.");
            }
        }
    }

    /** A problem in which no release's present value is known. */
    public CascadeProblem(
            Cascade cascade,
            double[] volumes,
            double[] minFinalVolumes,
            double[][] inTransit,
            double[][] inflows,
            double[][] fixed,
            Goal goal) {
        this(
                cascade,
                volumes,
                minFinalVolumes,
                inTransit,
                inflows,
                fixed,
                goal,
                cascade.releases().stream().mapToDouble(release -> Double.NaN).toArray());
    }

    public int steps() {
        return goal.series().length;
    }
}
