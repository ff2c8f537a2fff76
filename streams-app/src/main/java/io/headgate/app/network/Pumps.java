package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.flows.OnOffPump;
import io.headgate.app.flows.Run;
import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.PumpState;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.schemas.PlanSeries;
import io.headgate.solvers.network.Network;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;

/** The links that are on or off: what is known of each, and when it runs. A pump is taken to follow its set-points. */
final class Pumps {
    private static final String PART = "pump/";
    private static final Duration DAY = Duration.ofDays(1);

    /** In m³/h. */
    private static final double ROUNDING = 0.001;

    private final NetworkFile file;
    private final SiteContext context;
    private final Instant now;
    private final Map<String, Double> unavailable;

    /** A link's flow for some steps, which the solver must plan around. */
    record Held(double flow, int steps) {}

    Pumps(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        now = context.time();
        unavailable = new Availability(file, context).planned();
    }

    /** What was learnt about other figures in the site file does not count. */
    PumpState stateOf(Network.Link link) {
        Optional<PumpState> stored = context.load(PART + link.id(), PumpState.class);
        return stored.filter(
                        state -> state.getRatedFlow() == link.maxFlow() && state.getRatedKwhPerM3() == link.kwhPerM3())
                .orElseGet(() -> new PumpState(
                        link.maxFlow(),
                        link.kwhPerM3(),
                        link.maxFlow(),
                        link.kwhPerM3(),
                        stored.map(PumpState::getSwitches).orElse(List.of())));
    }

    /** The file's network, with each pump's figures as learnt. */
    Network network() {
        Network given = file.network();
        if (file.onOffLinks().isEmpty()) {
            return given;
        }
        List<Network.Link> links = given.links().stream()
                .map(link -> {
                    if (!isSwitched(link)) {
                        return link;
                    }
                    PumpState state = stateOf(link);
                    return new Network.Link(
                            link.id(),
                            link.from(),
                            link.to(),
                            0,
                            state.getFlow(),
                            link.unitCost(),
                            state.getKwhPerM3(),
                            link.tariff());
                })
                .toList();
        return new Network(
                given.stepMinutes(),
                given.sources(),
                given.junctions(),
                given.tanks(),
                links,
                given.demands(),
                given.weights());
    }

    /** A link's mean flow over the last step as it was told to run, or NaN. */
    double told(Network.Link link) {
        double setPoint = context.setPoint(link.id());
        if (!isSwitched(link) || Double.isNaN(setPoint)) {
            return setPoint;
        }
        PumpState state = stateOf(link);
        return state.getSwitches().isEmpty() ? setPoint : duty(link) * state.getFlow();
    }

    /** Whether it is a pump that the site switches, which an override, a trip or local control suspends. */
    boolean isSwitched(Network.Link link) {
        return file.isOnOff(link) && context.override(link.id()).isEmpty() && !unavailable.containsKey(link.id());
    }

    /** The share of the last step for which it was told to run. */
    double duty(Network.Link link) {
        return Plans.meanOf(
                stateOf(link).getSwitches(), now.minus(file.settings().cycle()), now);
    }

    void save(Network.Link link, PumpState state) {
        context.save(PART + link.id(), state);
    }

    void forgetRemoved() {
        context.keepOnly(PART, file.onOffLinks().stream().map(Network.Link::id).toList());
    }

    /** The stations that the chosen pumps form. */
    List<Station> stations(Predicate<Network.Link> chosen) {
        return Station.of(file.onOffLinks().stream()
                .filter(chosen)
                .map(link -> {
                    PumpState state = stateOf(link);
                    RunPeriods past = periods(link);
                    return new Station.Pump(
                            link,
                            state.getFlow(),
                            state.getKwhPerM3(),
                            past.running(),
                            past.pastStarts().size(),
                            context.alerts().isRaised(PumpMeters.NO_FLOW, link.id()));
                })
                .toList());
    }

    /** Run periods hide a flow that a pump cannot give, so it is looked for here. */
    Optional<String> faultOf(Network learnt, Map<String, List<Double>> flows) {
        return learnt.links().stream()
                .filter(this::isSwitched)
                .flatMap(link -> requireNonNull(flows.get(link.id())).stream()
                        .filter(flow -> !(flow > -ROUNDING && flow < link.maxFlow() + ROUNDING))
                        .map(flow -> "it plans " + number(flow) + " m3/h for " + quote(link.id())
                                + ", which gives 0 to " + number(link.maxFlow())))
                .findFirst();
    }

    /** The solver's series, with each station's flows staged. A pump that is held keeps its own. */
    List<PlanSeries> staged(List<PlanSeries> series, Set<String> held) {
        List<Station> stations = stations(link -> !held.contains(link.id()));
        if (stations.isEmpty()) {
            return series;
        }
        Map<String, List<Double>> mean = stage(stations, series, PlanSeries::getMean);
        Map<String, List<Double>> low = stage(stations, series, PlanSeries::getLow);
        Map<String, List<Double>> high = stage(stations, series, PlanSeries::getHigh);
        return series.stream()
                .map(one -> one.getQuantity().equals(NetworkAnswer.FLOW)
                        ? new PlanSeries(
                                one.getAsset(),
                                one.getQuantity(),
                                one.getUnit(),
                                mean.get(one.getAsset()),
                                low.get(one.getAsset()),
                                high.get(one.getAsset()))
                        : one)
                .toList();
    }

    private static Map<String, List<Double>> stage(
            List<Station> stations, List<PlanSeries> series, Function<PlanSeries, List<Double>> part) {
        Map<String, List<Double>> flows = NetworkAnswer.flows(series, part);
        stations.forEach(station -> flows.putAll(station.stage(flows)));
        return flows;
    }

    /** The overrides, and the links that have tripped or are in local. */
    Map<String, Held> heldByOthers() {
        Map<String, Held> held = new TreeMap<>();
        for (String link : file.links().keySet()) {
            context.override(link)
                    .map(override -> new Held(override.getValue(), context.stepsOf(override)))
                    .or(() -> Optional.ofNullable(unavailable.get(link))
                            .map(flow -> new Held(flow, file.planning().horizonSteps())))
                    .ifPresent(hold -> held.put(link, hold));
        }
        return held;
    }

    /** Of the flow model's links: those that others hold, and the pumps that are off with no start left. */
    Map<String, Held> held() {
        Map<String, Held> byOthers = heldByOthers();
        Map<String, Held> held = new TreeMap<>();
        for (Network.Link link : file.network().links()) {
            int barred = file.isOnOff(link)
                    ? (int) (periods(link).barredMinutes() / file.settings().cycleMinutes())
                    : 0;
            Optional.ofNullable(byOthers.get(link.id()))
                    .or(() -> barred > 0 ? Optional.of(new Held(0, barred)) : Optional.empty())
                    .ifPresent(hold -> held.put(link.id(), hold));
        }
        return held;
    }

    /** The last day's, as 1 for a start and 0 for a stop. */
    List<Move> pastSwitches(Network.Link link) {
        List<Move> past = stateOf(link).getSwitches().stream()
                .filter(move -> move.getTime().isBefore(now))
                .toList();
        return Plans.since(past, now.minus(DAY));
    }

    private RunPeriods periods(Network.Link link) {
        LinkAsset.OnOff pump = file.asset(link).onOff().orElseThrow();
        List<Move> past = pastSwitches(link);
        return new RunPeriods(
                pump.minRunMinutes(),
                pump.maxStartsPerDay(),
                past.stream()
                        .filter(move -> move.getValue() > 0)
                        .map(move -> Duration.between(now, move.getTime()).toMillis() / 60_000.0)
                        .toList(),
                Plans.valueAt(past, now) > 0);
    }

    /** The limits and the past of each pump that the site switches. */
    Map<String, OnOffPump> switched() {
        Map<String, OnOffPump> pumps = new TreeMap<>();
        file.network().links().stream().filter(this::isSwitched).forEach(link -> {
            RunPeriods past = periods(link);
            pumps.put(
                    link.id(),
                    new OnOffPump(
                            past.minRunMinutes(),
                            past.maxStarts(),
                            past.running(),
                            past.pastStarts(),
                            context.alerts().isRaised(PumpMeters.NO_FLOW, link.id())));
        });
        return pumps;
    }

    /** Takes the planned flows by link, and the runs that were laid out with them. A pump is told its rated flow. */
    SetPointPlan plan(Map<String, List<Double>> flows, Map<String, List<Run>> runs) {
        SetPointPlan stepped = Plans.stepped(now, file.settings().cycle(), flows);
        Map<String, List<Move>> moves = new TreeMap<>(stepped.getMoves());
        runs.forEach((id, own) -> {
            Network.Link link = requireNonNull(file.links().get(id)).link();
            NavigableMap<Instant, Double> switches = new TreeMap<>(Map.of(now, 0.0));
            for (Run run : own) {
                switches.put(now.plus(Duration.ofMinutes(run.from())), isSwitched(link) ? link.maxFlow() : run.flow());
                switches.put(now.plus(Duration.ofMinutes(run.to())), 0.0);
            }
            moves.put(id, moves(switches.headMap(stepped.getEnd())));
        });
        return new SetPointPlan(moves, stepped.getEnd(), !file.onOffLinks().isEmpty() || !runs.isEmpty());
    }

    private static List<Move> moves(Map<Instant, Double> switches) {
        return switches.entrySet().stream()
                .map(entry -> new Move(entry.getKey(), entry.getValue()))
                .toList();
    }

    /** Takes the planned flows by link, and each tank's volume after the first step. */
    SetPointPlan plan(Map<String, List<Double>> flows, double[] volumes) {
        SetPointPlan stepped = Plans.stepped(now, file.settings().cycle(), flows);
        Map<String, List<Move>> moves = new TreeMap<>(stepped.getMoves());
        file.network().links().stream().filter(this::isSwitched).forEach(link -> {
            double flow = stateOf(link).getFlow();
            double[] duties = requireNonNull(flows.get(link.id())).stream()
                    .mapToDouble(planned -> planned / flow)
                    .toArray();
            // A lag pump that has to lead, or a worn one after its repair, gives its rated flow again.
            double spare = spareMinutes(duties[0], flow, Math.max(flow, link.maxFlow()), room(link, volumes));
            NavigableMap<Instant, Double> switches = new TreeMap<>(Map.of(now, 0.0));
            for (RunPeriods.Run run : periods(link).plan(duties, file.settings().cycleMinutes(), spare)) {
                switches.put(now.plusMillis(Math.round(60_000 * run.start())), link.maxFlow());
                switches.put(now.plusMillis(Math.round(60_000 * run.end())), 0.0);
            }
            moves.put(link.id(), moves(switches));
        });
        return new SetPointPlan(moves, stepped.getEnd(), !file.onOffLinks().isEmpty());
    }

    /** How much longer than planned it may run, or shorter, if it gives {@code most} where the plan took {@code flow}. */
    private double spareMinutes(double duty, double flow, double most, double room) {
        double planned = duty * file.settings().cycleMinutes();
        return (planned * flow + 60 * Math.max(0, room)) / most - planned;
    }

    /** How much more a pump may move before it fills the tank ahead of it, or empties the one behind. */
    private double room(Network.Link link, double[] volumes) {
        double ahead = 0;
        double behind = Double.POSITIVE_INFINITY;
        for (int t = 0; t < volumes.length; t++) {
            Network.Tank tank = file.network().tanks().get(t);
            ahead = tank.id().equals(link.to()) ? tank.maxVolume() - volumes[t] : ahead;
            behind = tank.id().equals(link.from()) ? volumes[t] - tank.minVolume() : behind;
        }
        return Math.min(ahead, behind);
    }

    /** A fallback follows the rest of the plan, so all of its switches are kept until the next plan replaces them. */
    void commit(SetPointPlan plan) {
        file.onOffLinks().stream().forEach(link -> {
            List<Move> switches = new ArrayList<>(pastSwitches(link));
            for (Move move : plan.getMoves().getOrDefault(link.id(), List.of())) {
                double on = move.getValue() > 0 ? 1 : 0;
                if (switches.isEmpty() || switches.get(switches.size() - 1).getValue() != on) {
                    switches.add(new Move(move.getTime(), on));
                }
            }
            save(link, PumpState.newBuilder(stateOf(link)).setSwitches(switches).build());
        });
    }
}
