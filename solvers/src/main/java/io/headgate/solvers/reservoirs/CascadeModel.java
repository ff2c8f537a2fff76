package io.headgate.solvers.reservoirs;

import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A cascade as a staircase program. Water is counted in units of a typical release, so the user's own unit does not matter. */
final class CascadeModel implements Objective {
    final CascadeProblem problem;
    final int reservoirs;
    final int releases;
    final int steps;
    final double unit;

    /** The limits, by variable, in the user's unit. Each stage has its releases, then the volumes at its end. */
    final double[] lower;

    final double[] upper;

    private final Cascade cascade;

    /** Each reservoir's place among a stage's balances, upstream first. */
    private final int[] rank;

    private final int[] from;
    private final int[] to;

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
        lower = new double[steps * (releases + reservoirs)];
        upper = new double[lower.length];
        for (int step = 0; step < steps; step++) {
            for (int r = 0; r < releases; r++) {
                lower[release(step, r)] = isFixed(step, r)
                        ? problem.fixed()[r][step]
                        : cascade.releases().get(r).min();
                upper[release(step, r)] = isFixed(step, r)
                        ? problem.fixed()[r][step]
                        : cascade.releases().get(r).max();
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

    boolean isFixed(int step, int release) {
        return step < problem.fixed()[release].length;
    }

    int release(int step, int release) {
        return step * (releases + reservoirs) + release;
    }

    int volume(int step, int reservoir) {
        return release(step, releases + reservoir);
    }

    int balance(int step, int reservoir) {
        return step * reservoirs + rank[reservoir];
    }

    /** Each balance reads: volume after, less volume before, plus what leaves, less what arrives, equals the inflow. */
    StaircaseProgram program() {
        StaircaseProgram program = new StaircaseProgram();
        double[] gained = new double[steps * reservoirs];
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
        }
        return program;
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
        }
        return point;
    }

    double power(double[] point, int step) {
        double power = 0;
        for (int r = 0; r < releases; r++) {
            power += cascade.releases().get(r).power(unit * point[release(step, r)]);
        }
        return power;
    }

    /** The objective's slope by a step's power. */
    double worth(double power, int step) {
        double target = problem.goal().series()[step];
        return problem.goal() instanceof CascadeProblem.Track
                ? 2 * (power - target)
                : -target * cascade.stepMinutes() / 60;
    }

    private double powerSlope(double[] point, int step, int r) {
        Cascade.Release release = cascade.releases().get(r);
        return unit * (release.powerLinear() + 2 * release.powerQuadratic() * unit * point[release(step, r)]);
    }

    @Override
    public double evaluate(double[] point, double[] gradient) {
        double value = 0;
        for (int step = 0; step < steps; step++) {
            double power = power(point, step);
            double worth = worth(power, step);
            value += problem.goal() instanceof CascadeProblem.Track ? worth * worth / 4 : worth * power;
            for (int r = 0; r < releases; r++) {
                gradient[release(step, r)] = worth * powerSlope(point, step, r);
            }
            Arrays.fill(gradient, volume(step, 0), volume(step, reservoirs), 0);
        }
        return value;
    }

    /** Exact, except where more power would be worse: the curve's concavity is then left out. */
    @Override
    public void addCurvature(double[] point, int step, int first, double[][] block) {
        double worth = worth(power(point, step), step);
        for (int r = 0; r < releases; r++) {
            block[r][r] += Math.max(0, 2 * worth * cascade.releases().get(r).powerQuadratic() * unit * unit);
            for (int other = 0; problem.goal() instanceof CascadeProblem.Track && other < releases; other++) {
                block[r][other] += 2 * powerSlope(point, step, r) * powerSlope(point, step, other);
            }
        }
    }
}
