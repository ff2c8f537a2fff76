package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.site.Actuator;
import io.headgate.app.site.Sensor;
import io.headgate.app.site.SiteSettings;
import io.headgate.app.site.Situation;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.SolverSettings;
import io.headgate.solvers.scenario.ForwardSelection;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A network's site file. A case needs only {@link #network} and {@link #solver}; the rest is for operation.
 *
 * @param tankSensors by tank, as {@code flowSensors} and {@code actuators} are by link and {@code demandSensors} by demand
 * @param typicalFlows by demand, for the simulated plant alone; NaN where the file gives none
 * @param feeds links whose planned flow is another site's demand
 * @param pumps by link, as {@code profiles} are by demand
 */
record NetworkFile(
        SiteSettings settings,
        Network network,
        Planning planning,
        SolverSettings solver,
        List<Sensor> tankSensors,
        List<Sensor> flowSensors,
        List<Sensor> demandSensors,
        List<Actuator> actuators,
        List<Double> typicalFlows,
        List<Feed> feeds,
        Map<String, OnOff> pumps,
        Map<String, Profile> profiles) {

    /** Steps times assets. A schedule of this size fits one Kafka record. */
    private static final int MAX_PLAN_ENTRIES = 30_000;

    /**
     * @param errorHistory how many past forecasts' errors are kept as samples
     * @param volumeMargin the share of each tank's range that plans leave free at both ends
     */
    record Planning(
            int horizonSteps, int minHorizonSteps, List<Integer> branching, int errorHistory, double volumeMargin) {}

    record OnOff(int minRunMinutes, int maxStartsPerDay, Sensor power) {}

    /** From a feed or the forecaster, or else from the demand's profile, or else NaN. */
    double forecast(Situation situation, String demand, Instant from, Instant to) {
        double forecast = situation.demand(demand).mean(from, to);
        return Double.isNaN(forecast) ? profile(demand, from, to) : forecast;
    }

    double profile(String demand, Instant from, Instant to) {
        Profile profile = profiles.get(demand);
        return profile == null ? Double.NaN : profile.mean(from, to);
    }

    record Feed(String link, String site, String demand) {}

    static NetworkFile read(Node site) {
        Network network = network(site);
        int stepMinutes = site.integer("stepMinutes", 60, 1, 24 * 60);
        SiteSettings settings = SiteSettings.read(site, Duration.ofMinutes(stepMinutes));

        NetworkSensors sensors = new NetworkSensors(network);
        List<Node> links = site.get("links").items();
        List<Node> demands = site.section("demands").items();
        List<Actuator> actuators = new ArrayList<>();
        List<Feed> feeds = new ArrayList<>();
        Map<String, Profile> profiles = new HashMap<>();
        demands.forEach(demand -> demand.find("profile")
                .ifPresent(flows -> profiles.put(demand.get("id").id(), Profile.read(flows, settings.zone()))));
        for (int i = 0; i < links.size(); i++) {
            Network.Link link = network.links().get(i);
            if (link.minFlow() < 0 && (link.unitCost() != 0 || link.kwhPerM3() != 0)) {
                throw links.get(i)
                        .get("minFlow")
                        .fault(
                                "link " + quote(link.id())
                                        + " has a cost, which a plan would earn back by running it backwards.",
                                "Make it two links, one for each way.");
            }
            double safe = links.get(i)
                    .number(
                            "safeFlow",
                            Math.max(link.minFlow(), Math.min(link.maxFlow(), 0)),
                            link.minFlow(),
                            link.maxFlow());
            actuators.add(new Actuator(link.id(), Dimension.FLOW, link.minFlow(), link.maxFlow(), safe));
            links.get(i)
                    .find("feeds")
                    .map(feed -> feed.allow("site", "demand"))
                    .ifPresent(feed -> feeds.add(new Feed(
                            link.id(), feed.get("site").id(), feed.get("demand").id())));
        }
        return new NetworkFile(
                settings,
                network,
                planning(site, network),
                solver(site.section("solver")),
                sensors.ofTanks(site.section("tanks").items()),
                sensors.ofLinks(links),
                sensors.ofDemands(demands),
                actuators,
                demands.stream()
                        .map(demand -> demand.number("typicalFlow", Double.NaN, 0, 1e12))
                        .toList(),
                feeds,
                sensors.ofPumps(links),
                profiles);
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
        Node given = site.section("weights").allow("economic", "smoothness", "safety", "bounds");
        Network.Weights weights = given.build(() -> new Network.Weights(
                given.number("economic", 1),
                given.number("smoothness", 1e-4),
                given.number("safety", 5),
                given.number("bounds", 25)));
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
                "tag",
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
        demand.allow("id", "node", "typicalFlow", "profile", "tag", "validMin", "validMax");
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
