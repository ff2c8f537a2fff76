package io.headgate.solvers.reservoirs;

import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A cascade as a staircase program. Water is counted in units of a typical release, so the user's own unit does not matter. */
final class CascadeModel {
    final CascadeProblem problem;
    final int reservoirs;
    final int releases;
    final int steps;
    final double unit;

    /** The limits, by variable, in the user's unit. Each stage has its releases, end volumes, changes and mean volumes. */
    final double[] lower;

    final double[] upper;

    /** By release: the reservoir that it leaves. */
    final int[] from;

    private final Cascade cascade;

    /** Each reservoir's place among a stage's balances, upstream first. */
    private final int[] rank;

    private final int[] to;

    /** The releases that have a ramp, in ascending order. Each has a variable and an equality in every stage. */
    private final int[] ramped;

    /**
     * The reservoirs that give a head, in ascending order. Each has a variable for its mean volume in every stage, which
     * keeps the objective's curvature within stages, as the interior start needs.
     */
    private final int[] headed;

    CascadeModel(CascadeProblem problem) {
        this.problem = problem;
        cascade = problem.cascade();
        reservoirs = cascade.reservoirs().size();
        releases = cascade.releases().size();
        steps = problem.steps();
        rank = new int[reservoirs];
        int[] order = Cascade.upstreamFirst(cascade.reservoirs(), cascade.releases());
        IntStream.range(0, reservoirs).forEach(place -> rank[order[place]] = place);
        from = cascade.releases().stream()
                .mapToInt(release -> cascade.indexOf(release.from()))
                .toArray();
        to = cascade.releases().stream()
                .mapToInt(release -> release.to().map(cascade::indexOf).orElse(-1))
                .toArray();
        double turbines = cascade.releases().stream()
                .filter(release -> release.powerLinear() != 0)
                .mapToDouble(Cascade.Release::max)
                .filter(Double::isFinite)
                .average()
                .orElse(0);
        double typical = turbines > 0
                ? turbines
                : Arrays.stream(problem.inflows()).mapToDouble(Dense::largest).sum()
                        + Dense.largest(problem.volumes()) / steps;
        unit = typical > 0 ? typical : 1;
        ramped = IntStream.range(0, releases)
                .filter(r -> cascade.releases().get(r).ramp().isLimited())
                .toArray();
        headed = IntStream.range(0, releases)
                .filter(r -> cascade.releases().get(r).head().isPresent())
                .map(r -> from[r])
                .distinct()
                .sorted()
                .toArray();
        lower = new double[steps * (releases + equalitiesInStep())];
        upper = new double[lower.length];
        for (int step = 0; step < steps; step++) {
            for (int r = 0; r < releases; r++) {
                limitRelease(step, r);
            }
            for (int i = 0; i < reservoirs; i++) {
                Cascade.Reservoir reservoir = cascade.reservoirs().get(i);
                lower[volume(step, i)] = step == steps - 1
                        ? Math.max(reservoir.minVolume(), problem.minFinalVolumes()[i])
                        : reservoir.minVolume();
                upper[volume(step, i)] = reservoir.maxVolume();
            }
        }
    }

    private void limitRelease(int step, int r) {
        Cascade.Release release = cascade.releases().get(r);
        int variable = release(step, r);
        lower[variable] = isFixed(step, r) ? problem.fixed()[r][step] : release.min();
        upper[variable] = isFixed(step, r) ? problem.fixed()[r][step] : release.max();
        if (!release.ramp().isLimited()) {
            return;
        }
        double before = step == 0 ? present(r) : lower[release(step - 1, r)];
        int change = change(step, r);
        if (isRamped(step, r)) {
            // A release that starts under its minimum climbs to it as fast as it may, and one far over its maximum
            // drops to that.
            lower[variable] = Math.min(release.min(), before + release.ramp().up());
            lower[change] = Math.min(-release.ramp().down(), release.max() - before);
            upper[change] = release.ramp().up();
        } else {
            // The change is free. A bound that cannot bind suits the interior start better than none.
            lower[change] = lower[variable] - before - unit;
            upper[change] = Double.POSITIVE_INFINITY;
        }
    }

    private double present(int release) {
        return Double.isNaN(problem.presentReleases()[release]) ? 0 : problem.presentReleases()[release];
    }

    /** Whether a ramp limits the change into this step. */
    boolean isRamped(int step, int release) {
        return cascade.releases().get(release).ramp().isLimited()
                && !isFixed(step, release)
                && (step > 0 || !Double.isNaN(problem.presentReleases()[release]));
    }

    boolean isFixed(int step, int release) {
        return step < problem.fixed()[release].length;
    }

    int release(int step, int release) {
        return step * (releases + equalitiesInStep()) + release;
    }

    int volume(int step, int reservoir) {
        return release(step, releases + reservoir);
    }

    /** The variable for a ramped release's change from the step before. */
    int change(int step, int release) {
        return volume(step, reservoirs + Arrays.binarySearch(ramped, release));
    }

    /** The variable for the mean of a reservoir's volumes before and after a step, if it gives a head. */
    int meanVolume(int step, int reservoir) {
        return volume(step, reservoirs + ramped.length + Arrays.binarySearch(headed, reservoir));
    }

    int equalitiesInStep() {
        return reservoirs + ramped.length + headed.length;
    }

    boolean definesMeanVolume(int equality) {
        return equality % equalitiesInStep() >= reservoirs + ramped.length;
    }

    private int meanEquality(int step, int reservoir) {
        return step * equalitiesInStep() + reservoirs + ramped.length + Arrays.binarySearch(headed, reservoir);
    }

    int balance(int step, int reservoir) {
        return step * equalitiesInStep() + rank[reservoir];
    }

    /** The equality that defines a ramped release's change: the release, less the one before, less the change, is zero. */
    int rampEquality(int step, int release) {
        return step * equalitiesInStep() + reservoirs + Arrays.binarySearch(ramped, release);
    }

    PowerObjective objective() {
        return new PowerObjective(this, problem.goal());
    }

    /** Each balance reads: volume after, less volume before, plus what leaves, less what arrives, equals the inflow. */
    StaircaseProgram program() {
        StaircaseProgram program = new StaircaseProgram();
        double[] gained = new double[steps * equalitiesInStep()];
        for (int r : ramped) {
            gained[rampEquality(0, r)] = present(r);
        }
        for (int i : headed) {
            gained[meanEquality(0, i)] = problem.volumes()[i] / 2;
        }
        for (int i = 0; i < reservoirs; i++) {
            gained[balance(0, i)] = problem.volumes()[i];
            for (int step = 0; step < steps; step++) {
                gained[balance(step, i)] += problem.inflows()[i][step];
            }
        }
        for (int r = 0; r < releases; r++) {
            for (int step = 0; to[r] >= 0 && step < Math.min(steps, problem.inTransit()[r].length); step++) {
                gained[balance(step, to[r])] += problem.inTransit()[r][step];
            }
        }
        Arrays.stream(gained).forEach(water -> program.addEquality(water / unit));
        for (int step = 0; step < steps; step++) {
            program.beginStage();
            for (int r = 0; r < releases; r++) {
                addColumn(
                        program,
                        balance(step, from[r]),
                        step + cascade.releases().get(r).delaySteps(),
                        to[r]);
            }
            for (int i = 0; i < reservoirs; i++) {
                addColumn(program, balance(step, i), step + 1, i);
            }
            for (int r : ramped) {
                addRamp(program, step, r);
            }
            for (int i : headed) {
                addMeanVolume(program, step, i);
            }
        }
        return program;
    }

    /** Its bounds lie just beyond what the volumes allow, so they never bind. */
    private void addMeanVolume(StaircaseProgram program, int step, int i) {
        int row = meanEquality(step, i);
        program.firm.set(row);
        program.addTerm(
                row, program.addVariable(mean(lower, step, i, 1) / unit - 1, mean(upper, step, i, 1) / unit + 1), 1);
        for (int end = Math.max(0, step - 1); end <= step; end++) {
            program.addTerm(row, volume(end, i), -0.5);
        }
    }

    private double mean(double[] values, int step, int reservoir, double inUnit) {
        double before = step == 0 ? problem.volumes()[reservoir] / inUnit : values[volume(step - 1, reservoir)];
        return (before + values[volume(step, reservoir)]) / 2;
    }

    private void addRamp(StaircaseProgram program, int step, int r) {
        int row = rampEquality(step, r);
        program.firm.set(row);
        program.addTerm(row, program.addVariable(lower[change(step, r)] / unit, upper[change(step, r)] / unit), -1);
        program.addTerm(row, release(step, r), 1);
        if (step > 0) {
            program.addTerm(row, release(step - 1, r), -1);
        }
    }

    private void addColumn(StaircaseProgram program, int leaves, int arrivalStep, int arrivesAt) {
        int variable = program.addVariable(lower[program.variables()] / unit, upper[program.variables()] / unit);
        program.addTerm(leaves, variable, 1);
        if (arrivesAt >= 0 && arrivalStep < steps) {
            program.addTerm(balance(arrivalStep, arrivesAt), variable, -1);
        }
    }

    /** These releases, with the last value running on, and the volumes that follow from them. Absent ones are half open. */
    double[] guess(double[][] planned) {
        double[] point = new double[lower.length];
        double[] volumes = problem.volumes().clone();
        for (int step = 0; step < steps; step++) {
            for (int r = 0; r < releases; r++) {
                int variable = release(step, r);
                double usual = Double.isFinite(upper[variable])
                                && cascade.releases().get(r).powerLinear() != 0
                        ? (lower[variable] + upper[variable]) / 2
                        : lower[variable];
                point[variable] =
                        (planned[r].length == 0 ? usual : planned[r][Math.min(step, planned[r].length - 1)]) / unit;
                volumes[from[r]] -= unit * point[variable];
                int left = step - cascade.releases().get(r).delaySteps();
                if (to[r] >= 0) {
                    volumes[to[r]] += left < 0 ? problem.inTransit()[r][step] : unit * point[release(left, r)];
                }
            }
            for (int i = 0; i < reservoirs; i++) {
                volumes[i] = Math.max(
                        lower[volume(step, i)],
                        Math.min(upper[volume(step, i)], volumes[i] + problem.inflows()[i][step]));
                point[volume(step, i)] = volumes[i] / unit;
            }
            for (int r : ramped) {
                point[change(step, r)] =
                        point[release(step, r)] - (step == 0 ? present(r) / unit : point[release(step - 1, r)]);
            }
            for (int i : headed) {
                point[meanVolume(step, i)] = mean(point, step, i, unit);
            }
        }
        return point;
    }
}
