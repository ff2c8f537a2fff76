package io.headgate.app.network;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.SolverSettings;
import io.headgate.solvers.scenario.ForwardSelection;
import io.headgate.solvers.scenario.ScenarioTree;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A network's case, key for key as its file has it. Volumes are in m³ and flows in m³/h. */
record NetworkCase(Model site, Inputs inputs) implements CaseFile {
    record Model(
            String id,
            String kind,
            double stepMinutes,
            List<String> sources,
            List<String> junctions,
            List<Tank> tanks,
            List<Link> links,
            List<Demand> demands,
            Weights weights,
            Solver solver) {
        static Model of(String id, Network network, SolverSettings solver) {
            Network.Weights weights = network.weights();
            return new Model(
                    id,
                    NetworkKind.NAME,
                    network.stepMinutes(),
                    network.sources(),
                    network.junctions(),
                    network.tanks().stream().map(Tank::of).toList(),
                    network.links().stream().map(Link::of).toList(),
                    network.demands().stream()
                            .map(demand -> new Demand(demand.id(), demand.node()))
                            .toList(),
                    new Weights(weights.economic(), weights.smoothness(), weights.safety(), weights.bounds()),
                    new Solver(
                            solver.method(),
                            solver.tolerance(),
                            solver.maxIterations(),
                            solver.openCl() ? Device.OPENCL : Device.CPU));
        }

        Network network() {
            return new Network(
                    stepMinutes,
                    sources,
                    junctions,
                    tanks.stream().map(Tank::toSolver).toList(),
                    links.stream().map(Link::toSolver).toList(),
                    demands.stream()
                            .map(demand -> new Network.Demand(demand.id(), demand.node()))
                            .toList(),
                    new Network.Weights(weights.economic(), weights.smoothness(), weights.safety(), weights.bounds()));
        }

        List<String> tankIds() {
            return tanks.stream().map(Tank::id).toList();
        }

        List<String> linkIds() {
            return links.stream().map(Link::id).toList();
        }

        List<String> demandIds() {
            return demands.stream().map(Demand::id).toList();
        }
    }

    record Tank(String id, double minVolume, double maxVolume, double safetyVolume) {
        static Tank of(Network.Tank tank) {
            return new Tank(tank.id(), tank.minVolume(), tank.maxVolume(), tank.safetyVolume());
        }

        Network.Tank toSolver() {
            return new Network.Tank(id, minVolume, maxVolume, safetyVolume);
        }
    }

    record Link(
            String id,
            String from,
            String to,
            double minFlow,
            double maxFlow,
            double unitCost,
            double kwhPerM3,
            String tariff) {
        static Link of(Network.Link link) {
            return new Link(
                    link.id(),
                    link.from(),
                    link.to(),
                    link.minFlow(),
                    link.maxFlow(),
                    link.unitCost(),
                    link.kwhPerM3(),
                    link.tariff());
        }

        Network.Link toSolver() {
            return new Network.Link(id, from, to, minFlow, maxFlow, unitCost, kwhPerM3, tariff);
        }
    }

    record Demand(String id, String node) {}

    record Weights(double economic, double smoothness, double safety, double bounds) {}

    enum Device {
        CPU,
        OPENCL
    }

    record Solver(SolverSettings.Method method, double tolerance, int maxIterations, Device device) {
        SolverSettings settings() {
            return SolverSettings.defaults()
                    .withMethod(method)
                    .withTolerance(tolerance)
                    .withMaxIterations(maxIterations)
                    .withOpenCl(device == Device.OPENCL);
        }
    }

    /**
     * What is known now. It has a tree, or error samples, or else a forecast that is taken as certain.
     *
     * @param pricePerKwh by tariff, with a value for each step; a series may run on past the horizon
     * @param errorSamples by demand, as {@code [sample][step]}
     * @param branching how many ways the tree that is built from the samples splits at each of its first steps
     */
    record Inputs(
            Map<String, Double> volumes,
            Map<String, Double> previousFlows,
            Map<String, double[]> pricePerKwh,
            Map<String, double[]> forecast,
            @Nullable Tree tree,
            @Nullable Map<String, double[][]> errorSamples,
            List<Integer> branching,
            boolean shrinkErrorsToFit,
            Map<String, FixedFlow> fixedFlows) {}

    /** A scenario tree, with one entry in each array for each node. */
    record Tree(int[] parent, double[] probability, Map<String, double[]> demandError) {
        ScenarioTree toSolver(List<String> demandIds) {
            return new ScenarioTree(parent, probability, table(parent.length, demandIds, demandError));
        }
    }

    record FixedFlow(double flow, int steps) {}

    /**
     * The solver's problem, with any error samples scaled by this factor.
     *
     * @throws InvalidModelException with a path among the inputs, if the solver cannot take them
     */
    NetworkProblem problem(double errorScale) {
        ScenarioTree tree =
                inputs.tree() == null ? sampledTree(errorScale) : inputs.tree().toSolver(site.demandIds());
        Map<String, double[]> pricesByLink = new HashMap<>();
        site.links().stream()
                .filter(link -> link.kwhPerM3() != 0)
                .forEach(link -> pricesByLink.put(
                        link.id(), requireNonNull(inputs.pricePerKwh().get(link.tariff()))));
        List<String> linkIds = site.linkIds();
        return new NetworkProblem(
                site.network(),
                ById.inOrder(site.tankIds(), inputs.volumes()),
                ById.inOrder(linkIds, inputs.previousFlows()),
                table(tree.stages(), linkIds, pricesByLink),
                table(tree.stages(), site.demandIds(), inputs.forecast()),
                tree,
                inputs.fixedFlows().entrySet().stream()
                        .map(fixed -> new NetworkProblem.FixedFlow(
                                linkIds.indexOf(fixed.getKey()),
                                fixed.getValue().flow(),
                                fixed.getValue().steps()))
                        .toList());
    }

    /** Without samples this is the one-scenario tree. */
    private ScenarioTree sampledTree(double errorScale) {
        List<String> demandIds = site.demandIds();
        int steps = (demandIds.isEmpty() ? inputs.pricePerKwh() : inputs.forecast())
                .values().stream().mapToInt(series -> series.length).max().orElse(0);
        Map<String, double[][]> given = requireNonNullElse(inputs.errorSamples(), Map.of());
        int count =
                given.values().stream().mapToInt(paths -> paths.length).max().orElse(0);
        if (count == 0) {
            return ScenarioTree.certain(steps, demandIds.size());
        }
        double[][][] samples = new double[count][steps][demandIds.size()];
        given.forEach((id, paths) -> {
            int demand = demandIds.indexOf(id);
            for (int sample = 0; sample < count; sample++) {
                for (int step = 0; step < steps; step++) {
                    samples[sample][step][demand] = paths[sample][step] * errorScale;
                }
            }
        });
        return ForwardSelection.tree(
                samples, inputs.branching().stream().mapToInt(Integer::intValue).toArray());
    }

    /** A column for each id, which is zero where it has no series. */
    private static double[][] table(int rows, List<String> ids, Map<String, double[]> series) {
        double[][] table = new double[rows][ids.size()];
        for (int column = 0; column < ids.size(); column++) {
            double[] values = series.get(ids.get(column));
            for (int row = 0; values != null && row < rows; row++) {
                table[row][column] = values[row];
            }
        }
        return table;
    }
}
