package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.site.Plans;
import io.headgate.app.site.Situation;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.PumpState;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.solvers.network.Network;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** The links that are on or off: what each really gives and uses, and when it runs. A pump is taken to follow its set-points. */
final class Pumps {
    private static final String PART = "pump/";
    private static final Duration DAY = Duration.ofDays(1);
    private static final double LEARNING_GAIN = 0.3;

    private final NetworkFile file;
    private final Situation situation;
    private final Instant now;

    /** A link's flow for some steps, which the solver must plan around. */
    record Held(double flow, int steps) {}

    Pumps(NetworkFile file, Situation situation) {
        this.file = file;
        this.situation = situation;
        now = situation.time();
    }

    /** What was learnt about other figures in the site file does not count. */
    private PumpState stateOf(Network.Link link) {
        Optional<PumpState> stored = situation.load(PART + link.id(), PumpState.class);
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
        if (file.pumps().isEmpty()) {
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
        double setPoint = situation.setPoint(link.id());
        if (!isSwitched(link) || Double.isNaN(setPoint)) {
            return setPoint;
        }
        PumpState state = stateOf(link);
        return state.getSwitches().isEmpty() ? setPoint : duty(state) * state.getFlow();
    }

    /** Whether it is a pump that the site switches, which an override suspends. */
    private boolean isSwitched(Network.Link link) {
        return file.pumps().containsKey(link.id())
                && situation.override(link.id()).isEmpty();
    }

    private double duty(PumpState state) {
        return Plans.meanOf(state.getSwitches(), now.minus(file.settings().cycle()), now);
    }

    void learn() {
        situation.keepOnly(PART, file.pumps().keySet());
        for (int j = 0; j < file.network().links().size(); j++) {
            Network.Link link = file.network().links().get(j);
            NetworkFile.OnOff pump = file.pumps().get(link.id());
            String tag = file.flowSensors().get(j).tag();
            double mean = situation.meanReading(tag);
            if (pump != null && mean > 0.1 * link.maxFlow()) {
                PumpState state = stateOf(link);
                // Where someone else switches it, only a step of steady flow shows what it gives.
                boolean steady = Math.abs(situation.reading(tag).orElseThrow().getValue() - mean) < 0.1 * mean
                        && mean > 0.6 * state.getFlow();
                double duty = situation.isAutomatic() && isSwitched(link) ? duty(state) : steady ? 1 : 0;
                situation.save(
                        PART + link.id(),
                        PumpState.newBuilder(state)
                                .setFlow(
                                        toward(state.getFlow(), duty >= 0.5 ? mean / duty : Double.NaN, link.maxFlow()))
                                .setKwhPerM3(toward(
                                        state.getKwhPerM3(),
                                        1_000
                                                * situation.meanReading(
                                                        pump.power().tag())
                                                / mean,
                                        link.kwhPerM3()))
                                .build());
            }
        }
    }

    /** A failed meter must not teach the site that a pump is useless, or free. */
    private static double toward(double known, double seen, double rated) {
        return Double.isNaN(seen)
                ? known
                : known + LEARNING_GAIN * (Math.max(0.3 * rated, Math.min(3 * rated, seen)) - known);
    }

    /** The overrides, and the pumps that are off with no start left. */
    Map<String, Held> held() {
        Map<String, Held> held = new TreeMap<>();
        for (Network.Link link : file.network().links()) {
            int barred = file.pumps().containsKey(link.id())
                    ? (int) (periods(link).barredMinutes() / file.settings().cycleMinutes())
                    : 0;
            situation
                    .override(link.id())
                    .map(override -> new Held(override.getValue(), situation.stepsOf(override)))
                    .or(() -> barred > 0 ? Optional.of(new Held(0, barred)) : Optional.empty())
                    .ifPresent(hold -> held.put(link.id(), hold));
        }
        return held;
    }

    /** The last day's, as 1 for a start and 0 for a stop. */
    private List<Move> pastSwitches(Network.Link link) {
        List<Move> past = stateOf(link).getSwitches().stream()
                .filter(move -> move.getTime().isBefore(now))
                .toList();
        return Plans.since(past, now.minus(DAY));
    }

    private RunPeriods periods(Network.Link link) {
        NetworkFile.OnOff pump = requireNonNull(file.pumps().get(link.id()));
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

    /** Takes the planned flows by link, and each tank's volume after the first step. */
    SetPointPlan plan(Map<String, List<Double>> flows, double[] volumes) {
        SetPointPlan stepped = Plans.stepped(now, file.settings().cycle(), flows);
        Map<String, List<Move>> moves = new TreeMap<>(stepped.getMoves());
        file.network().links().stream().filter(this::isSwitched).forEach(link -> {
            double flow = stateOf(link).getFlow();
            double room = room(link, volumes);
            NavigableMap<Instant, Double> switches = new TreeMap<>(Map.of(now, 0.0));
            for (RunPeriods.Run run : periods(link)
                    .plan(
                            flows.getOrDefault(link.id(), List.of()).stream()
                                    .mapToDouble(planned -> planned / flow)
                                    .toArray(),
                            file.settings().cycleMinutes(),
                            60 * Math.max(0, room) / flow)) {
                switches.put(now.plusMillis(Math.round(60_000 * run.start())), link.maxFlow());
                switches.put(now.plusMillis(Math.round(60_000 * run.end())), 0.0);
            }
            moves.put(
                    link.id(),
                    switches.entrySet().stream()
                            .map(entry -> new Move(entry.getKey(), entry.getValue()))
                            .toList());
        });
        return new SetPointPlan(moves, stepped.getEnd(), !file.pumps().isEmpty());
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
        file.network().links().stream()
                .filter(link -> file.pumps().containsKey(link.id()))
                .forEach(link -> {
                    List<Move> switches = new ArrayList<>(pastSwitches(link));
                    for (Move move : plan.getMoves().getOrDefault(link.id(), List.of())) {
                        double on = move.getValue() > 0 ? 1 : 0;
                        if (switches.isEmpty()
                                || switches.get(switches.size() - 1).getValue() != on) {
                            switches.add(new Move(move.getTime(), on));
                        }
                    }
                    situation.save(
                            PART + link.id(),
                            PumpState.newBuilder(stateOf(link))
                                    .setSwitches(switches)
                                    .build());
                });
    }
}
