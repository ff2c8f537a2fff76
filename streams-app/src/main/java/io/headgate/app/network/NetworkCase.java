package io.headgate.app.network;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.flows.OnOffPump;
import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.terms.Terms;
import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.SolverSettings;
import io.headgate.solvers.scenario.ForwardSelection;
import io.headgate.solvers.scenario.ScenarioTree;
import java.util.Arrays;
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
            StatedWeights weights,
            Solver solver) {
        static Model of(String id, Network network, StatedWeights weights, SolverSettings solver) {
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
                    weights,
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
                    weights.withoutDerived());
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
     * @param terms absent if the site has no meter and no rule
     * @param pumps the links that are on or off, which only a plan under terms lays out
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
            Map<String, FixedFlow> fixedFlows,
            @Nullable Terms terms,
            @Nullable Map<String, OnOffPump> pumps) {}

    /** A scenario tree, with one entry in each array for each node. */
    record Tree(int[] parent, double[] probability, Map<String, double[]> demandError) {
        ScenarioTree toSolver(List<String> demandIds) {
            return new ScenarioTree(parent, probability, table(parent.length, demandIds, demandError));
        }
    }

    record FixedFlow(double flow, int steps) {}

    /**
     * The solver's problem for one of the {@link Subnetworks}, with any error samples scaled by this factor.
     *
     * @throws InvalidModelException with a path among the inputs, if the solver cannot take them
     */
    NetworkProblem problem(Network part, double errorScale) {
        List<String> linkIds = part.links().stream().map(Network.Link::id).toList();
        List<String> demandIds = part.demands().stream().map(Network.Demand::id).toList();
        ScenarioTree tree = inputs.tree() == null
                ? sampledTree(demandIds, errorScale)
                : inputs.tree().toSolver(demandIds);
        Map<String, double[]> pricesByTariff = new HashMap<>();
        NetworkFile.tariffs(part)
                .forEach(tariff -> pricesByTariff.put(
                        tariff,
                        Arrays.copyOf(requireNonNull(inputs.pricePerKwh().get(tariff)), tree.stages())));
        NetworkProblem stated = new NetworkProblem(
                part,
                ById.inOrder(part.tanks().stream().map(Network.Tank::id).toList(), inputs.volumes()),
                linkIds.stream()
                        .mapToDouble(link -> inputs.previousFlows().getOrDefault(link, 0.0))
                        .toArray(),
                table(
                        tree.stages(),
                        part.links().stream().map(Network.Link::tariff).toList(),
                        pricesByTariff),
                table(tree.stages(), demandIds, inputs.forecast()),
                tree,
                inputs.fixedFlows().entrySet().stream()
                        .filter(fixed -> linkIds.contains(fixed.getKey()))
                        .map(fixed -> new NetworkProblem.FixedFlow(
                                linkIds.indexOf(fixed.getKey()),
                                fixed.getValue().flow(),
                                fixed.getValue().steps()))
                        .toList());
        // The problem has now checked the prices, from which the weights follow.
        return withWeights(stated, site.weights().derive(new WaterCosts(part, pricesByTariff), tree.stages()));
    }

    private static NetworkProblem withWeights(NetworkProblem problem, Network.Weights weights) {
        Network given = problem.network();
        return new NetworkProblem(
                new Network(
                        given.stepMinutes(),
                        given.sources(),
                        given.junctions(),
                        given.tanks(),
                        given.links(),
                        given.demands(),
                        weights),
                problem.volumes(),
                problem.previousFlows(),
                problem.pricePerKwh(),
                problem.forecast(),
                problem.tree(),
                problem.fixedFlows());
    }

    /** Without samples this is the one-scenario tree. */
    private ScenarioTree sampledTree(List<String> demandIds, double errorScale) {
        int steps = (site.demands().isEmpty() ? inputs.pricePerKwh() : inputs.forecast())
                .values().stream().mapToInt(series -> series.length).max().orElse(0);
        Map<String, double[][]> given = new HashMap<>(requireNonNullElse(inputs.errorSamples(), Map.of()));
        given.keySet().retainAll(demandIds);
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
        int[] branching =
                inputs.branching().stream().mapToInt(Integer::intValue).toArray();
        // Every request of release 0.1.0 has these two marks, and must still give the decision that it gave then.
        return site.weights().penalty() == Network.Penalty.EUCLIDEAN && inputs.shrinkErrorsToFit()
                ? ForwardSelection.treeInGivenOrder(samples, branching)
                : ForwardSelection.tree(samples, branching);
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
