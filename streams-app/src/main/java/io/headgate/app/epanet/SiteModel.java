package io.headgate.app.epanet;

import io.headgate.app.input.Attachment;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import io.headgate.solvers.internal.hydraulics.Prices;
import io.headgate.solvers.internal.hydraulics.Simulation;
import io.headgate.solvers.internal.hydraulics.Snapshot;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The hydraulic model that a site names, with what follows from it alone. Any number of threads may use it. */
public final class SiteModel {
    /** In seconds, from the longest. Plans are simulated with the longest that is accurate enough. */
    private static final int[] STEPS = {3_600, 1_800, 900, 600, 300};
    /** As a share of a tank's range: how far off a long step may leave it after an hour. */
    private static final double STEP_ERROR = 0.02;

    private static final int OWN_WEEK_STEP = 900;
    /** Weeks are run for factors that are whole powers of this, so that a small correction needs no new one. */
    private static final double FACTOR_STEP = 1.02;

    private static final Recent<List<Object>, SiteModel> MODELS = new Recent<>(16);

    private final EpanetModel source;
    private final HydraulicModel model;
    private final PreparedModel ownControls;
    private final Recent<List<Long>, OwnWeek> weeks = new Recent<>(16);
    private final List<String> zoneIds;
    private final int[] zoneOfNode;
    private final Map<String, Integer> nodes = new HashMap<>();
    private final Map<String, Integer> assets = new HashMap<>();
    /** By zone and pattern: the base flows that are drawn, and those that enter. */
    private final double[][] drawn;

    private final double[][] entering;
    private final int planningStep;

    SiteModel(EpanetModel source, Set<String> borders) {
        this.source = source;
        model = source.hydraulics();
        ownControls =
                source.prepare(withStep(Math.min(OWN_WEEK_STEP, model.timing().hydraulicStep())), Set.of());
        IntStream.range(0, model.nodes().size())
                .forEach(node -> nodes.put(model.nodes().get(node).id(), node));
        IntStream.range(0, model.links().size())
                .forEach(link -> assets.put(EpanetSite.assetId(model.links().get(link)), link));
        List<List<String>> members = List.copyOf(
                new Zones(new FlowFigures(source), borders).members().values());
        zoneIds = members.stream().map(zone -> zone.get(0)).toList();
        zoneOfNode = new int[nodes.size()];
        drawn = new double[members.size()][model.patterns().size()];
        entering = new double[members.size()][model.patterns().size()];
        for (int zone = 0; zone < members.size(); zone++) {
            for (String id : members.get(zone)) {
                int node = node(id).orElseThrow();
                zoneOfNode[node] = zone;
                if (model.nodes().get(node) instanceof HydraulicNode.Junction junction) {
                    for (HydraulicNode.Demand demand : junction.demands()) {
                        (junction.draws() ? drawn : entering)[zone][demand.pattern()] += demand.baseFlow();
                    }
                }
            }
        }
        planningStep = longestAccurateStep();
    }

    /** The {@code borders} are the pipes at which its zones are cut. */
    public static SiteModel of(Attachment file, Set<String> borders) {
        return MODELS.get(
                List.of(file.sha256(), file.name(), borders),
                () -> new SiteModel(EpanetModel.parse(file.name(), file.text()), borders));
    }

    public EpanetModel source() {
        return source;
    }

    public HydraulicModel hydraulics() {
        return model;
    }

    /** With its friction and its demand multiplied by these factors, to the nearest 2%. */
    public OwnWeek ownWeek(double friction, double demand) {
        List<Long> powers = DoubleStream.of(friction, demand)
                .mapToObj(factor -> Math.round(StrictMath.log(factor) / StrictMath.log(FACTOR_STEP)))
                .toList();
        return weeks.get(
                powers,
                () -> new OwnWeek(
                        ownControls,
                        StrictMath.pow(FACTOR_STEP, powers.get(0)),
                        StrictMath.pow(FACTOR_STEP, powers.get(1))));
    }

    /** The model with steps of at most this length, which also end wherever a pattern changes. */
    public HydraulicModel withStep(int seconds) {
        HydraulicModel.Timing timing = model.timing();
        int report = BigInteger.valueOf(timing.patternStep())
                .gcd(BigInteger.valueOf(timing.patternStart()))
                .intValue();
        return model.withTiming(timing.withSteps(Math.min(seconds, report), report));
    }

    public int planningStep() {
        return planningStep;
    }

    /** Tanks that are close together swing against each other if a step is too long. Each hour of a day is tried from the same state. */
    private int longestAccurateStep() {
        Simulation exact = new Simulation(source.prepare(withStep(HydraulicModel.HOUR), Set.of()));
        List<HydraulicNode.Tank> tanks = model.tanks();
        Snapshot start = exact.snapshot();
        int chosen = 0;
        for (int hour = 0; hour < 24; hour++) {
            exact.save(start);
            double[] levels = levelsAfterAnHour(exact, start, STEPS[STEPS.length - 1]);
            for (; chosen < STEPS.length - 1; chosen++) {
                double[] rough = levelsAfterAnHour(exact, start, STEPS[chosen]);
                if (IntStream.range(0, rough.length)
                        .allMatch(tank -> Math.abs(rough[tank] - levels[tank])
                                <= STEP_ERROR * tanks.get(tank).range())) {
                    break;
                }
            }
        }
        return STEPS[chosen];
    }

    private double[] levelsAfterAnHour(Simulation simulation, Snapshot start, int step) {
        simulation.resume(start);
        for (int end = simulation.time() + HydraulicModel.HOUR; simulation.time() < end; ) {
            simulation.solve();
            simulation.advance(Math.min(end, simulation.time() + step));
        }
        return IntStream.range(0, model.tanks().size())
                .mapToDouble(simulation::level)
                .toArray();
    }

    /** The model's time at a local time. Its first day is a Monday, and it starts again each week. */
    public int secondsAt(Instant time, ZoneId zone) {
        LocalDateTime local = LocalDateTime.ofInstant(time, zone);
        int sinceMonday = (local.getDayOfWeek().getValue() - 1) * HydraulicModel.DAY
                + local.toLocalTime().toSecondOfDay();
        return Math.floorMod(sinceMonday - model.timing().clockStart(), OwnWeek.SECONDS);
    }

    public OptionalInt node(String id) {
        return nodes.containsKey(id) ? OptionalInt.of(nodes.get(id)) : OptionalInt.empty();
    }

    /** The link that a site's asset, such as pump-7, is. */
    public OptionalInt link(String asset) {
        return assets.containsKey(asset) ? OptionalInt.of(assets.get(asset)) : OptionalInt.empty();
    }

    public Set<String> assets() {
        return Collections.unmodifiableSet(assets.keySet());
    }

    /** Each zone goes by the id of its first node. */
    public List<String> zoneIds() {
        return zoneIds;
    }

    public int zoneOf(int node) {
        return zoneOfNode[node];
    }

    /** A zone's mean in m³/s between two of the model's times: of what its customers draw, or with what enters it as well. */
    public double demand(int zone, int from, int to, boolean net) {
        HydraulicModel.Timing timing = model.timing();
        double sum = 0;
        for (int pattern = 0; pattern < drawn[zone].length; pattern++) {
            double base = drawn[zone][pattern] + (net ? entering[zone][pattern] : 0);
            if (base != 0) {
                // A pattern is integrated just as a price is.
                sum += base
                        * new Prices(model.patterns().get(pattern), timing.patternStep(), timing.patternStart())
                                .costOfKilowatt(from, to);
            }
        }
        return sum * HydraulicModel.HOUR / (to - from);
    }

    public boolean hasCustomers(int zone) {
        return Arrays.stream(drawn[zone]).anyMatch(base -> base > 0);
    }

    /** By node: its zone's factor if it is a customer, and otherwise 1. */
    public double[] scaleByNode(IntToDoubleFunction ofZone) {
        double[] byZone = IntStream.range(0, zoneIds.size()).mapToDouble(ofZone).toArray();
        double[] scale = new double[zoneOfNode.length];
        Arrays.setAll(
                scale,
                node -> model.nodes().get(node) instanceof HydraulicNode.Junction junction && junction.draws()
                        ? byZone[zoneOfNode[node]]
                        : 1);
        return scale;
    }
}
