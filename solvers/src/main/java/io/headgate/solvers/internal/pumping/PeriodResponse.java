package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.Simulation;
import io.headgate.solvers.internal.hydraulics.Snapshot;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How one period answers to each combination of each station's levers, and to each tank's level, near a simulated
 * schedule. It comes from solving the network once for each.
 *
 * <p>An effect is a vector: each tank's rise over the period, then the period's cost, then the slack of each of the
 * few watched nodes that could come to matter.
 */
final class PeriodResponse {
    /** The share of its range by which a tank is moved to see what follows. */
    private static final double NUDGE = 0.1;
    /** A node with more slack than this in every probe, in metres, is left out. */
    private static final double AMPLE_SLACK = 8;

    private static final int NODES_PER_ZONE = 4;

    /** Places among the watched nodes, zone by zone. */
    final int[] nodes;
    /** By station and combination. */
    final double[][][] effects;
    /** By station and combination: what each gauge of the {@link Reckoning} shows. */
    final double[][][] draws;

    /** From a change of levels that the period starts with or causes, to the change that it ends with. */
    final SparseRows carry;

    final SparseRows slackByLevel;
    final double[] costByLevel;

    private final Layout layout;
    private final Simulation simulation;
    private final PumpingProblem.Scenario forecast;
    private final int tanks;
    private final double[] levels;
    private final double[] metresPerFlow;
    private final boolean[] on;
    private final Snapshot reference;

    /** The {@code base} judge has accepted the schedule. The simulation is any that no other thread is using. */
    PeriodResponse(Layout layout, SimulatedJudge base, Schedule schedule, int period, Simulation simulation) {
        this.layout = layout;
        this.simulation = simulation;
        forecast = layout.problem.scenarios().get(0);
        tanks = layout.tanks.length;
        simulation.resume(period == 0 ? base.start : base.periods[period - 1].ends[0]);
        simulation.scaleDemands(forecast.demandScales()[period]);
        levels = new double[tanks];
        metresPerFlow = new double[tanks];
        for (int tank = 0; tank < tanks; tank++) {
            HydraulicNode.Tank shape = layout.tanks[tank];
            // Far outside its range a tank says little about the schedules that are sought.
            levels[tank] = Math.max(
                    shape.minLevel(),
                    Math.min(shape.maxLevel(), (simulation.level(tank) + base.periods[period].endLevel[tank]) / 2));
            simulation.setLevel(tank, levels[tank]);
            metresPerFlow[tank] = 0.02
                    * layout.grid.periodSeconds()
                    / (shape.volumeAt(levels[tank] + 0.01) - shape.volumeAt(levels[tank] - 0.01));
        }
        on = new boolean[layout.levers.length];
        int middle = period * layout.grid.slotsPerPeriod() + layout.grid.slotsPerPeriod() / 2;
        layout.apply(schedule, middle, middle + 1, on, simulation);
        double[] unchanged = probe();
        reference = simulation.snapshot();

        double[][][] byStation = Arrays.stream(layout.stations)
                .map(station -> probeStation(station, unchanged))
                .toArray(double[][][]::new);
        draws = Arrays.stream(byStation)
                .map(probes -> Arrays.stream(probes)
                        .map(probe -> Arrays.copyOfRange(probe, probe.length - layout.reckoning.gauges, probe.length))
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
        nodes = nodesThatMatter(base.periods[period].pressure.metres, unchanged, byStation);
        effects = Arrays.stream(byStation)
                .map(probes -> Arrays.stream(probes).map(this::narrowed).toArray(double[][]::new))
                .toArray(double[][][]::new);
        double[][] byLevel = IntStream.range(0, tanks)
                .mapToObj(tank -> probeLevel(tank, narrowed(unchanged)))
                .toArray(double[][]::new);
        carry = new SparseRows(carry(byLevel));
        costByLevel =
                Arrays.stream(byLevel).mapToDouble(slopes -> slopes[tanks]).toArray();
        // A level can lift a pressure by no more than itself. Anything else is a valve or a pump that changed its
        // status.
        slackByLevel = new SparseRows(IntStream.range(0, nodes.length)
                .mapToObj(row -> Arrays.stream(byLevel)
                        .mapToDouble(slopes -> Math.max(0, Math.min(1, slopes[tanks + 1 + row])))
                        .toArray())
                .toArray(double[][]::new));
    }

    /** How many solves one period takes. */
    static int solves(Layout layout) {
        return 1
                + layout.tanks.length
                + Arrays.stream(layout.stations)
                        .mapToInt(station -> (1 << station.length) - 1)
                        .sum();
    }

    /** The effect as the simulation stands, with the slack of every watched node, and then each gauge. */
    private double[] probe() {
        simulation.solve();
        double[] effect = new double[tanks + 1 + layout.watched.length + layout.reckoning.gauges];
        for (int gauge = 0; gauge < layout.reckoning.gauges; gauge++) {
            effect[tanks + 1 + layout.watched.length + gauge] = layout.reckoning.read(gauge, simulation);
        }
        for (int tank = 0; tank < tanks; tank++) {
            effect[tank] = simulation.tankInflow(tank) * metresPerFlow[tank];
        }
        for (int pump : layout.pumps) {
            effect[tanks] += layout.chargedKilowatts(pump, simulation)
                    * layout.pump(pump)
                            .prices()
                            .costOfKilowatt(simulation.time(), simulation.time() + layout.grid.periodSeconds());
        }
        double[] heads = simulation.heads();
        for (int i = 0; i < layout.watched.length; i++) {
            effect[tanks + 1 + i] =
                    Math.min(-SimulatedJudge.WORST_PRESSURE_SLACK, SimulatedJudge.slack(layout, forecast, heads, i));
        }
        return effect;
    }

    private double[][] probeStation(int[] station, double[] unchanged) {
        double[][] probes = new double[1 << station.length][];
        boolean[] trial = on.clone();
        for (int combination = 0; combination < probes.length; combination++) {
            for (int i = 0; i < station.length; i++) {
                trial[station[i]] = (combination >> i & 1) == 1;
            }
            simulation.resume(reference);
            layout.apply(trial, simulation);
            probes[combination] = Arrays.equals(trial, on) ? unchanged : probe();
        }
        return probes;
    }

    /** The effect of a metre more in a tank. */
    private double[] probeLevel(int tank, double[] unchanged) {
        HydraulicNode.Tank shape = layout.tanks[tank];
        double nudge = Math.copySign(
                NUDGE * Math.max(0.1, shape.range()), shape.minLevel() + shape.maxLevel() - 2 * levels[tank]);
        simulation.resume(reference);
        simulation.setLevel(tank, levels[tank] + nudge);
        double[] slopes = narrowed(probe());
        Arrays.setAll(slopes, i -> (slopes[i] - unchanged[i]) / nudge);
        return slopes;
    }

    /** In each zone: the worst node of the simulated period, and those that are worst in the probes that do most harm. */
    private int[] nodesThatMatter(double[] simulated, double[] unchanged, double[][][] byStation) {
        List<double[]> probes = Stream.concat(
                        Stream.of(unchanged), Arrays.stream(byStation).flatMap(Arrays::stream))
                .toList();
        IntStream.Builder chosen = IntStream.builder();
        for (int from = 0, to = 0; from < simulated.length; from = to) {
            while (to < simulated.length && layout.watchedZone[to] == layout.watchedZone[from]) {
                to++;
            }
            Map<Integer, Double> leastSlack = new TreeMap<>();
            for (double[] probe : probes) {
                int worst = worst(probe, tanks + 1 + from, tanks + 1 + to);
                leastSlack.merge(worst - tanks - 1, probe[worst], Math::min);
            }
            int worst = worst(simulated, from, to);
            leastSlack.merge(worst, simulated[worst] < AMPLE_SLACK ? Double.NEGATIVE_INFINITY : AMPLE_SLACK, Math::min);
            leastSlack.entrySet().stream()
                    .filter(node -> node.getValue() < AMPLE_SLACK)
                    .sorted(Map.Entry.comparingByValue())
                    .limit(NODES_PER_ZONE)
                    .forEach(node -> chosen.add(node.getKey()));
        }
        return chosen.build().toArray();
    }

    private static int worst(double[] slacks, int from, int to) {
        int worst = from;
        for (int i = from + 1; i < to; i++) {
            worst = slacks[i] < slacks[worst] ? i : worst;
        }
        return worst;
    }

    private double[] narrowed(double[] probe) {
        double[] effect = Arrays.copyOf(probe, tanks + 1 + nodes.length);
        for (int row = 0; row < nodes.length; row++) {
            effect[tanks + 1 + row] = probe[tanks + 1 + nodes[row]];
        }
        return effect;
    }

    /** The inverse of I − A, where A is the tanks' rise by their levels: an implicit step, since close tanks even out within minutes. */
    private double[][] carry(double[][] byLevel) {
        double[][] matrix = new double[tanks][tanks];
        for (int row = 0; row < tanks; row++) {
            for (int column = 0; column < tanks; column++) {
                double slope = byLevel[column][row];
                matrix[row][column] = row == column ? 1 - Math.min(0, slope) : -slope;
            }
        }
        // Gauss and Jordan's method, in place. Water that leaves one tank cannot gain on its way, so no pivot is small.
        for (int pivot = 0; pivot < tanks; pivot++) {
            double inverse = 1 / Math.max(0.5, matrix[pivot][pivot]);
            matrix[pivot][pivot] = 1;
            for (int column = 0; column < tanks; column++) {
                matrix[pivot][column] *= inverse;
            }
            for (int row = 0; row < tanks; row++) {
                double factor = row == pivot ? 0 : matrix[row][pivot];
                matrix[row][pivot] -= factor;
                for (int column = 0; factor != 0 && column < tanks; column++) {
                    matrix[row][column] -= factor * matrix[pivot][column];
                }
            }
        }
        return matrix;
    }
}
