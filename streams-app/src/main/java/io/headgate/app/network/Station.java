package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.solvers.network.Network;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * On-or-off pumps in parallel, the lead first. The solver may share a flow between them in any way that costs the same.
 * If each then ran for its share of the step, they would all stand together and all run together, and the pressure
 * would swing with them.
 */
record Station(List<Pump> pumps) {
    /** A pump that runs keeps its place ahead of one that stands, unless that one uses this much less energy. */
    private static final double WORTH_A_SWAP = 0.15;

    /**
     * @param link as the site file has it, where {@code flow} and {@code kwhPerM3} are as learnt
     * @param starts in the last day
     * @param suspect it gave no flow when it was last told to run
     */
    record Pump(Network.Link link, double flow, double kwhPerM3, boolean running, int starts, boolean suspect) {}

    /** Pumps form a station if they join the same nodes and are paid for alike. */
    static List<Station> of(List<Pump> pumps) {
        Comparator<Pump> merit = Comparator.comparing(Pump::suspect)
                .thenComparingDouble(pump -> pump.kwhPerM3 * (pump.running ? 1 - WORTH_A_SWAP : 1))
                .thenComparing(pump -> !pump.running)
                .thenComparingInt(Pump::starts);
        Map<List<Object>, List<Pump>> parallel = new LinkedHashMap<>();
        for (Pump pump : pumps.stream().sorted(merit).toList()) {
            Network.Link link = pump.link;
            parallel.computeIfAbsent(
                            List.of(link.from(), link.to(), link.tariff(), link.unitCost()), key -> new ArrayList<>())
                    .add(pump);
        }
        return parallel.values().stream().map(Station::new).toList();
    }

    /** Shares each step's total anew, so that a pump gets flow only when those before it run throughout. */
    Map<String, List<Double>> stage(Map<String, List<Double>> flows) {
        List<List<Double>> planned = pumps.stream()
                .map(pump -> requireNonNull(flows.get(pump.link.id())))
                .toList();
        double[] left = IntStream.range(0, planned.get(0).size())
                .mapToDouble(step ->
                        planned.stream().mapToDouble(flow -> flow.get(step)).sum())
                .toArray();
        Map<String, List<Double>> staged = new HashMap<>();
        for (Pump pump : pumps) {
            List<Double> share = Arrays.stream(left)
                    .mapToObj(flow -> Math.min(flow, pump.flow))
                    .toList();
            Arrays.setAll(left, step -> left[step] - share.get(step));
            staged.put(pump.link.id(), share);
        }
        return staged;
    }
}
