package io.headgate.solvers.channel;

import io.headgate.solvers.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Seeded channels, and a plain Runge-Kutta integration to judge schedules by. */
final class Channels {
    private static final double STEP = 0.02;

    private Channels() {}

    static Channel random(SplittableRandom random, int pools) {
        return new Channel(IntStream.range(0, pools)
                .mapToObj(i -> {
                    double delay = random.nextDouble(1, 4);
                    double rate = random.nextDouble(0.03, 0.15);
                    double phi = 35 * delay;
                    return new Channel.Pool(
                            "p" + i,
                            rate,
                            rate * random.nextDouble(1, 1.1),
                            delay,
                            new Channel.Controller(0.12 / (delay * rate * phi), phi, 2.5 * delay, 0.7),
                            1,
                            0.9,
                            1.09);
                })
                .toList());
    }

    /** Orders that each fit alone, and that want to start together. */
    static SchedulingProblem crowded(long seed, int pools, int orders) {
        SplittableRandom random = new SplittableRandom(seed);
        Channel channel = random(random, pools);
        List<Load> loads = new ArrayList<>();
        for (int i = 0; i < orders; i++) {
            int pool = random.nextInt(pools);
            Load unit = Load.pulse(
                    "o" + i,
                    pool,
                    130 + random.nextInt(15),
                    random.nextInt(60, 200),
                    1,
                    -120,
                    120,
                    ShiftCost.quadratic(random.nextDouble(0.005, 0.02)));
            Certificate alone =
                    Certificate.of(SchedulingProblem.atRest(channel.system(), List.of(unit), 700), new double[1]);
            double reach = alone.extremes().stream()
                    .mapToDouble(extreme -> Math.abs(extreme.level()))
                    .max()
                    .orElseThrow();
            loads.add(unit.scaled(random.nextDouble(0.05, 0.075) / reach));
        }
        return SchedulingProblem.atRest(channel.system(), loads, 700);
    }

    /** The greatest excess over any limit, at steps that land on every edge. */
    static double worstExcess(SchedulingProblem problem, double[] shifts) {
        LinearSystem system = problem.system();
        TreeSet<Double> edges = new TreeSet<>(List.of(0.0, problem.horizon()));
        for (int i = 0; i < shifts.length; i++) {
            for (double time : problem.loads().get(i).times()) {
                edges.add(Math.max(0, Math.min(problem.horizon(), time + shifts[i])));
            }
        }
        double[] state = problem.initialState().clone();
        double worst = Double.NEGATIVE_INFINITY;
        for (double from : edges.headSet(problem.horizon())) {
            double length = edges.higher(from) - from;
            double[] drive = Dense.times(system.inputs(), inputsAt(problem, shifts, from + length / 2));
            int steps = (int) Math.ceil(length / STEP);
            for (int step = 0; step <= steps; step++) {
                state = step == 0 ? state : rungeKutta(system.dynamics(), drive, state, length / steps);
                double[] levels = Dense.times(system.outputs(), state);
                for (int output = 0;
                        output < levels.length && from + length * step / steps >= problem.enforcedFrom();
                        output++) {
                    worst = Math.max(
                            worst,
                            Math.max(levels[output] - system.high()[output], system.low()[output] - levels[output]));
                }
            }
        }
        return worst;
    }

    private static double[] inputsAt(SchedulingProblem problem, double[] shifts, double time) {
        double[] inputs = new double[problem.system().inputCount()];
        for (int i = 0; i < shifts.length; i++) {
            Load load = problem.loads().get(i);
            double shifted = time - shifts[i];
            int passed = (int)
                    Arrays.stream(load.times()).filter(edge -> edge <= shifted).count();
            inputs[load.input()] += passed == 0 ? 0 : load.values()[passed - 1];
        }
        return inputs;
    }

    private static double[] rungeKutta(double[][] dynamics, double[] drive, double[] state, double step) {
        double[] next = state.clone();
        double[] slope = new double[state.length];
        for (int stage = 0; stage < 4; stage++) {
            double[] probe = state.clone();
            Dense.addScaled(probe, stage == 3 ? step : step / 2, slope);
            slope = Dense.times(dynamics, probe);
            Dense.addScaled(slope, 1, drive);
            Dense.addScaled(next, step / (stage % 3 == 0 ? 6 : 3), slope);
        }
        return next;
    }
}
