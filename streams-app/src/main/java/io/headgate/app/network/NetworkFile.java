package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Node;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.SolverSettings;
import io.headgate.solvers.scenario.ForwardSelection;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * A network's site file. A case needs only {@link #network}, {@link #weights} and {@link #solver}; the rest is for operation.
 *
 * @param network with the stated weights alone, since the others are derived for each decision
 * @param tanks by id and in the file's order, as are the {@code links} and the {@code demands}
 */
record NetworkFile(
        SiteSettings settings,
        Network network,
        StatedWeights weights,
        Planning planning,
        SolverSettings solver,
        Map<String, TankAsset> tanks,
        Map<String, LinkAsset> links,
        Map<String, DemandAsset> demands) {

    /** Steps times assets. A schedule of this size fits one Kafka record. */
    private static final int MAX_PLAN_ENTRIES = 30_000;

    /**
     * @param errorHistory how many past forecasts' errors are kept as samples
     * @param volumeMargin the share of each tank's range that plans leave free at both ends
     */
    record Planning(
            int horizonSteps, int minHorizonSteps, List<Integer> branching, int errorHistory, double volumeMargin) {}

    TankAsset asset(Network.Tank tank) {
        return requireNonNull(tanks.get(tank.id()));
    }

    LinkAsset asset(Network.Link link) {
        return requireNonNull(links.get(link.id()));
    }

    DemandAsset asset(Network.Demand demand) {
        return requireNonNull(demands.get(demand.id()));
    }

    List<Actuator> actuators() {
        return links.values().stream().map(LinkAsset::actuator).toList();
    }

    boolean isOnOff(Network.Link link) {
        return asset(link).onOff().isPresent();
    }

    List<Network.Link> onOffLinks() {
        return network.links().stream().filter(this::isOnOff).toList();
    }

    /** From a feed or the forecaster, or else from the demand's profile, or else NaN. */
    double forecast(SiteContext context, String demand, Instant from, Instant to) {
        double forecast = context.demand(demand).mean(from, to);
        return Double.isNaN(forecast) ? requireNonNull(demands.get(demand)).usual(from, to) : forecast;
    }

    static NetworkFile read(Node site) {
        Network network = network(site);
        int stepMinutes = site.integer("stepMinutes", 60, 1, 24 * 60);
        SiteSettings settings = SiteSettings.read(site, Duration.ofMinutes(stepMinutes));

        AssetReader reader = new AssetReader(network, settings.zone());
        return new NetworkFile(
                settings,
                network,
                StatedWeights.ofSite(site),
                planning(site, network),
                solver(site.section("solver")),
                byId(network.tanks(), site.section("tanks"), reader::tank),
                byId(network.links(), site.get("links"), reader::link),
                byId(network.demands(), site.section("demands"), reader::demand));
    }

    /** Pairs each part of the network with its entry in the file. */
    private static <P, A> Map<String, A> byId(List<P> parts, Node list, BiFunction<P, Node, A> reader) {
        List<Node> entries = list.items();
        Map<String, A> assets = new LinkedHashMap<>();
        for (int i = 0; i < parts.size(); i++) {
            assets.put(entries.get(i).get("id").id(), reader.apply(parts.get(i), entries.get(i)));
        }
        return Collections.unmodifiableMap(assets);
    }

    static Network network(Node site) {
        site.allow(SiteSettings.keysAnd(
                "stepMinutes", "sources", "junctions", "tanks", "links", "demands", "weights", "planning", "solver"));
        List<String> sources =
                site.section("sources").items().stream().map(Node::id).toList();
        List<String> junctions =
                site.section("junctions").items().stream().map(Node::id).toList();
        List<Network.Tank> tanks =
                site.section("tanks").items().stream().map(NetworkFile::tank).toList();
        List<Network.Link> links =
                site.get("links").items().stream().map(NetworkFile::link).toList();
        List<Network.Demand> demands = site.section("demands").items().stream()
                .map(NetworkFile::demand)
                .toList();
        Network.Weights weights = StatedWeights.ofSite(site).withoutDerived();
        return site.build(
                () -> new Network(site.number("stepMinutes", 60), sources, junctions, tanks, links, demands, weights));
    }

    private static Network.Tank tank(Node tank) {
        tank.allow(
                "id",
                "minVolume",
                "maxVolume",
                "safetyVolume",
                "tag",
                "area",
                "levelCurve",
                "parts",
                "validMin",
                "validMax");
        double min = tank.number("minVolume", 0);
        return tank.build(() -> new Network.Tank(
                tank.get("id").id(), min, tank.get("maxVolume").number(), tank.number("safetyVolume", min)));
    }

    private static Network.Link link(Node link) {
        link.allow(
                "id",
                "from",
                "to",
                "minFlow",
                "maxFlow",
                "unitCost",
                "kwhPerM3",
                "tariff",
                "safeFlow",
                "feeds",
                "onOff",
                "runTag",
                "faultTag",
                "remoteTag",
                "localTag",
                "tag",
                "signal",
                "rollOver",
                "validMin",
                "validMax");
        return link.build(() -> new Network.Link(
                link.get("id").id(),
                link.get("from").id(),
                link.get("to").id(),
                link.number("minFlow", 0),
                link.get("maxFlow").number(),
                link.number("unitCost", 0),
                link.number("kwhPerM3", 0),
                link.id("tariff", "grid")));
    }

    private static Network.Demand demand(Node demand) {
        demand.allow("id", "node", "typicalFlow", "profile", "tag", "signal", "rollOver", "validMin", "validMax");
        return new Network.Demand(demand.get("id").id(), demand.get("node").id());
    }

    static SolverSettings solver(Node solver) {
        solver.allow("method", "tolerance", "maxIterations", "device");
        SolverSettings usual = SolverSettings.defaults();
        return solver.build(() -> usual.withMethod(solver.choice("method", usual.method()))
                .withTolerance(solver.number("tolerance", usual.tolerance()))
                .withMaxIterations(solver.integer("maxIterations", usual.maxIterations(), 1, 10_000_000))
                .withOpenCl(solver.find("device")
                        .map(device -> device.choice(Map.of("cpu", false, "opencl", true)))
                        .orElse(false)));
    }

    static List<Integer> branching(Node list) {
        return list.items().stream()
                .map(factor -> factor.integer(1, ForwardSelection.MAX_SAMPLES))
                .toList();
    }

    private static Planning planning(Node site, Network network) {
        Node planning = site.section("planning")
                .allow("horizonSteps", "minHorizonSteps", "branching", "errorHistory", "volumeMargin");
        int horizon = planning.integer("horizonSteps", 24, 1, 1_000);
        int assets = Math.max(
                network.demands().size(),
                network.links().size()
                        + network.tanks().size()
                        + network.junctions().size() / 2);
        if (horizon * assets > MAX_PLAN_ENTRIES) {
            throw planning.fault(
                    "a plan of " + horizon + " steps for this network would not fit a Kafka record.",
                    "Set planning.horizonSteps to " + MAX_PLAN_ENTRIES / assets + " or fewer.");
        }
        List<Integer> branching =
                planning.find("branching").map(NetworkFile::branching).orElse(List.of(3, 2));
        long scenarios = branching.stream()
                .reduce(1, (product, factor) -> Math.min(ForwardSelection.MAX_SAMPLES, product * factor));
        planning.build(() -> {
            NetworkProblem.requireSize(network, scenarios * horizon);
            return network;
        });
        if (solver(site.section("solver")).method() == SolverSettings.Method.APG
                && site.section("weights").find("smoothness").isPresent()
                && network.weights().smoothness() == 0) {
            throw site.get("solver")
                    .fault(
                            "the method " + quote("apg") + " needs a smoothness weight above 0.",
                            "Raise the weight, or use admm.");
        }
        return new Planning(
                horizon,
                planning.integer("minHorizonSteps", Math.min(6, horizon), 1, horizon),
                branching,
                planning.integer("errorHistory", 168, 0, ForwardSelection.MAX_SAMPLES),
                planning.number("volumeMargin", 0.05, 0, 0.4));
    }

    /** The tariffs that some link's cost depends on. */
    static List<String> tariffs(Network network) {
        return network.links().stream()
                .filter(link -> link.kwhPerM3() != 0)
                .map(Network.Link::tariff)
                .distinct()
                .toList();
    }
}
