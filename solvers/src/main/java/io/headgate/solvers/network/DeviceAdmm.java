package io.headgate.solvers.network;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.solvers.numerics.Interruption;
import io.headgate.solvers.numerics.OpenCl;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * {@link Admm} with its iterations on an OpenCL device, where their data stays. The host reads the iterate back at each
 * check, to judge it and to adapt the two penalties, and runs the one last iteration that measures the residuals.
 */
final class DeviceAdmm implements Splitting {
    private final TreeModel model;
    private final Admm host;
    private final OpenCl device;
    /** Where each stage begins among the nodes in order of stage. */
    private final int[] stageStarts;

    private final long constants;
    private final long gains;
    /** The iterate: the host's fields, and the device's buffers for them. */
    private final List<double[][][]> fields;

    private final long[] buffers;
    private boolean deviceIsAhead;
    private boolean measuring;

    DeviceAdmm(TreeModel model, Admm host, OpenCl device) {
        this.model = model;
        this.host = host;
        this.device = device;
        Blocks tree = model.tree;
        int modes = model.modes.count;
        int[] order = sortedBy(0, tree.stage);
        stageStarts = starts(tree.stage, 0, model.stages);
        Stream.of(
                        new int[] {model.links, model.tanks, modes},
                        order,
                        tree.parent,
                        tree.stage,
                        starts(tree.parent, 1, tree.nodes),
                        sortedBy(1, tree.parent),
                        IntStream.range(0, model.links)
                                .flatMap(link -> IntStream.of(model.graph.from[link], model.graph.to[link]))
                                .toArray(),
                        IntStream.rangeClosed(0, model.tanks)
                                .map(tank -> IntStream.range(0, tank)
                                        .map(before -> model.graph.incident[before].length)
                                        .sum())
                                .toArray(),
                        Stream.of(model.graph.incident)
                                .flatMapToInt(Arrays::stream)
                                .toArray())
                .forEach(device::add);
        constants = device.add(constants());
        gains = device.add(gains());
        Stream.of(
                        tree.probability,
                        flat(model.modes.toModes),
                        flat(model.modes.toLinks),
                        flat(model.cost),
                        flat(model.minFlow),
                        flat(model.maxFlow),
                        IntStream.range(0, model.tanks)
                                .boxed()
                                .flatMapToDouble(tank -> DoubleStream.of(
                                        model.minVolume[tank], model.maxVolume[tank], model.safetyVolume[tank]))
                                .toArray(),
                        model.previousRates(),
                        flat(model.baseFlows),
                        flat(model.baseVolumes))
                .forEach(device::add);
        fields = List.of(host.flows(), host.duals().flow, host.volumeCopies, host.duals().safety, host.duals().bounds);
        buffers = fields.stream().mapToLong(field -> device.add(flat(field))).toArray();
        IntStream.of(model.links, model.tanks, modes, modes, modes)
                .forEach(width -> device.add(new double[tree.nodes * width]));
    }

    static String source() {
        try (InputStream in = DeviceAdmm.class.getResourceAsStream("admm.cl")) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The nodes from {@code first} on, in order of their keys. */
    private static int[] sortedBy(int first, int[] keys) {
        return IntStream.range(first, keys.length)
                .boxed()
                .sorted(Comparator.comparingInt(node -> keys[node]))
                .mapToInt(node -> node)
                .toArray();
    }

    /** Where each key begins in that order. */
    private static int[] starts(int[] keys, int first, int count) {
        int[] starts = new int[count + 1];
        Arrays.stream(keys, first, keys.length).forEach(key -> starts[key + 1]++);
        Arrays.parallelPrefix(starts, Integer::sum);
        return starts;
    }

    private static double[] flat(double[][] rows) {
        return Stream.of(rows).flatMapToDouble(Arrays::stream).toArray();
    }

    private double[] flat(double[][][] field) {
        return flat(IntStream.range(0, model.tree.nodes)
                .mapToObj(node -> model.tree.read(field, node, new double[field[0].length]))
                .toArray(double[][]::new));
    }

    private double[] constants() {
        return new double[] {
            host.flowPenalty.value(),
            host.volumePenalty.value(),
            Admm.RELAXATION,
            model.hours,
            model.weights.safety(),
            model.weights.bounds(),
            model.perTank ? 1 : 0
        };
    }

    private double[] gains() {
        return IntStream.range(0, model.stages)
                .boxed()
                .flatMapToDouble(stage -> IntStream.range(0, model.modes.count)
                        .boxed()
                        .flatMapToDouble(mode -> DoubleStream.of(
                                host.gains.inverseCurvature[mode][stage],
                                host.gains.totalGain[mode][stage],
                                host.gains.rateGain[mode][stage])))
                .toArray();
    }

    @Override
    public void iterate() {
        if (measuring) {
            catchUp();
            host.iterate();
            return;
        }
        int nodes = model.tree.nodes;
        byStage("valueWater", model.tanks, true);
        device.launch("priceLinks", 0, nodes, model.links);
        device.launch("changeToModes", 0, nodes, model.modes.count);
        byStage("passUp", model.modes.count, true);
        byStage("passDown", model.modes.count, false);
        device.launch("changeToLinks", 0, nodes, model.links);
        byStage("moveWater", model.tanks, false);
        device.launch("projectVolumes", 0, nodes, 1);
        deviceIsAhead = true;
    }

    private void byStage(String kernel, int width, boolean upwards) {
        for (int turn = 0; turn < model.stages; turn++) {
            int stage = upwards ? model.stages - 1 - turn : turn;
            device.launch(kernel, stageStarts[stage], stageStarts[stage + 1] - stageStarts[stage], width);
        }
    }

    private void catchUp() {
        Interruption.check();
        for (int i = 0; deviceIsAhead && i < buffers.length; i++) {
            int width = fields.get(i)[0].length;
            double[] values = new double[model.tree.nodes * width];
            device.read(buffers[i], values);
            for (int node = 0; node < model.tree.nodes; node++) {
                model.tree.write(fields.get(i), node, Arrays.copyOfRange(values, node * width, (node + 1) * width));
            }
        }
        deviceIsAhead = false;
    }

    @Override
    public void adapt() {
        catchUp();
        host.adapt();
        device.write(constants, constants());
        device.write(gains, gains());
    }

    @Override
    public void measureInto(Residuals into) {
        measuring = true;
        host.measureInto(into);
    }

    /** As of the last call of {@link #flows}. */
    @Override
    public Duals duals() {
        return host.duals();
    }

    @Override
    public double[][][] flows() {
        catchUp();
        return host.flows();
    }
}
