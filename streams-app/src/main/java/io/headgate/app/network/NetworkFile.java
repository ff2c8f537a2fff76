package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Attachments;
import io.headgate.app.input.Node;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.SensorReader;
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
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * A network's site file. A case needs only {@link #network}, {@link #weights} and {@link #solver}; the rest is for operation.
 *
 * @param network with the stated weights alone, since the others are derived for each decision
 * @param tanks by id and in the file's order, as are the {@code links} and the {@code demands}
 * @param links with those that only the hydraulic model has
 */
record NetworkFile(
        SiteSettings settings,
        Network network,
        StatedWeights weights,
        Planning planning,
        SolverSettings solver,
        Map<String, TankAsset> tanks,
        Map<String, LinkAsset> links,
        Map<String, DemandAsset> demands,
        Optional<HydraulicFile> hydraulics,
        MeterFile meters,
        RuleFile rules) {

    /** Steps times assets. A schedule of this size fits one Kafka record. */
    private static final int MAX_PLAN_ENTRIES = 30_000;

    private static final List<String> LINK_KEYS = List.of(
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

    /**
     * @param errorHistory how many past forecasts' errors are kept as samples
     * @param volumeMargin the share of each tank's range that plans leave free at both ends
     * @param demandCharges whether plans weigh them
     */
    record Planning(
            int horizonSteps,
            int minHorizonSteps,
            List<Integer> branching,
            int errorHistory,
            double volumeMargin,
            boolean demandCharges) {}

    TankAsset asset(Network.Tank tank) {
        return requireNonNull(tanks.get(tank.id()));
    }

    LinkAsset asset(Network.Link link) {
        return requireNonNull(links.get(link.id()));
    }

    DemandAsset asset(Network.Demand demand) {
        return requireNonNull(demands.get(demand.id()));
    }

    /** With a hydraulic model, only what is on or off is steered. The other links stand for water that finds its own way. */
    List<Actuator> actuators() {
        return Stream.concat(
                        links.values().stream()
                                .filter(link ->
                                        hydraulics.isEmpty() || link.onOff().isPresent())
                                .map(LinkAsset::actuator),
                        hydraulics.stream().flatMap(HydraulicFile::drives))
                .toList();
    }

    /** The tariffs that some link's cost depends on. */
    List<String> tariffs() {
        return tariffs(links.values().stream().map(LinkAsset::link));
    }

    boolean isOnOff(Network.Link link) {
        return asset(link).onOff().isPresent();
    }

    List<Network.Link> onOffLinks() {
        return links.values().stream()
                .map(LinkAsset::link)
                .filter(this::isOnOff)
                .toList();
    }

    /** From a feed or the forecaster, or else from the demand's profile, or else NaN. */
    double forecast(SiteContext context, String demand, Instant from, Instant to) {
        double forecast = context.demand(demand).mean(from, to);
        return Double.isNaN(forecast) ? requireNonNull(demands.get(demand)).usual(from, to) : forecast;
    }

    static NetworkFile read(Node site, Attachments files) {
        Network network = network(site);
        int stepMinutes = site.integer("stepMinutes", 60, 1, 24 * 60);
        SiteSettings settings = SiteSettings.readWithBills(site, Duration.ofMinutes(stepMinutes), files);

        SensorReader sensors = new SensorReader();
        boolean hydraulic = site.find(HydraulicCase.KEY).isPresent();
        AssetReader reader = new AssetReader(network, settings.zone(), sensors, hydraulic);
        Planning planning = planning(site, network);
        Map<String, TankAsset> tanks = byId(network.tanks(), site.section("tanks"), reader::tank);
        Map<String, LinkAsset> links = new LinkedHashMap<>(byId(network.links(), site.get("links"), reader::link));
        for (Node inside : HydraulicFile.insideLinks(site)) {
            inside.allow(LINK_KEYS.stream()
                    .filter(key -> !key.equals("from") && !key.equals("to"))
                    .toList());
            String id = inside.get("id").id();
            if (links.containsKey(id)) {
                throw inside.fault("the link " + quote(id) + " is listed twice.", "Keep one.");
            }
            // Its ends are no nodes of the flow model.
            links.put(id, reader.link(link(inside, "\nbefore " + id, "\nafter " + id), inside));
        }
        Map<String, DemandAsset> demands = byId(network.demands(), site.section("demands"), reader::demand);
        Optional<HydraulicFile> hydraulics = hydraulic
                ? Optional.of(HydraulicFile.read(site, files, tanks, links, network, sensors))
                : Optional.empty();
        MeterFile meters = MeterFile.read(site, settings, links, sensors);
        return new NetworkFile(
                settings,
                network,
                StatedWeights.ofSite(site),
                planning,
                solver(site.section("solver")),
                tanks,
                Collections.unmodifiableMap(links),
                demands,
                hydraulics,
                meters,
                RuleFile.read(
                        site.section("rules"),
                        settings.zone(),
                        new RuleAssets(network.sources(), tanks, links, meters.all(), hydraulics)));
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
                "stepMinutes",
                "sources",
                "junctions",
                "tanks",
                "links",
                "demands",
                "weights",
                "planning",
                "solver",
                "meters",
                "rules",
                HydraulicCase.KEY));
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
                "mayFill",
                "validMin",
                "validMax");
        double min = tank.number("minVolume", 0);
        return tank.build(() -> new Network.Tank(
                tank.get("id").id(), min, tank.get("maxVolume").number(), tank.number("safetyVolume", min)));
    }

    private static Network.Link link(Node link) {
        link.allow(LINK_KEYS);
        return link(link, link.get("from").id(), link.get("to").id());
    }

    private static Network.Link link(Node link, String from, String to) {
        return link.build(() -> new Network.Link(
                link.get("id").id(),
                from,
                to,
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
                .allow("horizonSteps", "minHorizonSteps", "branching", "errorHistory", "volumeMargin", "demandCharges");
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
                planning.number("volumeMargin", 0.05, 0, 0.4),
                planning.flag("demandCharges", true));
    }

    /** The tariffs that some link's cost depends on. */
    static List<String> tariffs(Network network) {
        return tariffs(network.links().stream());
    }

    private static List<String> tariffs(Stream<Network.Link> links) {
        return links.filter(link -> link.kwhPerM3() != 0)
                .map(Network.Link::tariff)
                .distinct()
                .toList();
    }
}
