package io.headgate.app.network;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Dimension;
import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.stored.Move;
import io.headgate.schemas.RuleStatus;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * A simulated network: mass balances with no hydraulics, and exact instruments.
 *
 * <p>Links follow their set-points, except that a junction takes what is really drawn from it through its feeding links,
 * as pressure would make it. A tank may overflow or run dry on paper, so that a fault in the control stays visible.
 * One that is out of service is a junction for that time.
 */
final class NetworkPlant implements Plant {
    final PlantOutages outages;
    private final NetworkFile file;
    private final Network network;
    private final Conditions conditions;
    private final Map<String, List<Move>> setPoints = new HashMap<>();
    private final Map<String, Double> volumes = new LinkedHashMap<>();
    private final Map<String, Double> flows = new HashMap<>();
    private final Map<String, Double> demands = new HashMap<>();
    private @Nullable Instant time;
    private double unmetM3;

    NetworkPlant(NetworkFile file, Conditions conditions) {
        this(file, file.network(), conditions);
    }

    /** The network is the file's, with other figures for its pumps. */
    NetworkPlant(NetworkFile file, Network network, Conditions conditions) {
        this.file = file;
        outages = new PlantOutages(file);
        this.conditions = conditions;
        this.network = network;
        for (Actuator link : file.actuators()) {
            setPoints.put(link.id(), new ArrayList<>(List.of(new Move(Instant.EPOCH, link.resting()))));
            flows.put(link.id(), link.resting());
        }
        network.tanks()
                .forEach(tank -> volumes.put(
                        tank.id(), (Math.max(tank.minVolume(), tank.safetyVolume()) + tank.maxVolume()) / 2));
    }

    /** Demand at junctions that the links could not carry. */
    double unmetM3() {
        return unmetM3;
    }

    /** A link's mean flow over the last step. */
    double flow(Network.Link link) {
        return requireNonNull(flows.get(link.id()));
    }

    /** A demand's mean over the last step. */
    double draw(Network.Demand demand) {
        return demands.getOrDefault(demand.id(), Double.NaN);
    }

    /** By link: the set-point in force, and those to come. */
    Map<String, List<Move>> setPoints() {
        Map<String, List<Move>> copy = new HashMap<>(setPoints);
        copy.replaceAll((link, moves) -> List.copyOf(moves));
        return copy;
    }

    double volume(String tank) {
        return requireNonNull(volumes.get(tank));
    }

    void setVolume(String tank, double volume) {
        volumes.put(tank, volume);
    }

    @Override
    public void takeOutOfService(List<RuleStatus> rules) {
        outages.follow(rules);
    }

    @Override
    public void set(String asset, Instant from, double value) {
        List<Move> moves = setPoints.get(asset);
        if (moves != null) {
            moves.removeIf(move -> !move.getTime().isBefore(from));
            moves.add(new Move(from, value));
        }
    }

    @Override
    public List<SpecificRecord> advanceTo(Instant until) {
        runUntil(until);
        return report(until);
    }

    void runUntil(Instant until) {
        demands.clear();
        for (Instant at = requireNonNullElse(time, until);
                at.isBefore(until);
                at = at.plus(file.settings().cycle())) {
            step(at);
        }
        time = until;
    }

    /** The forecasts that come at this time, and the readings of the step that ends at it. */
    List<SpecificRecord> report(Instant at) {
        List<SpecificRecord> records = new ArrayList<>(conditions.forecasts(at));
        Instant from = at.minus(file.settings().cycle());
        String site = file.settings().id();
        String flowUnit = Dimension.FLOW.unit();
        file.demands().values().stream()
                .filter(demand -> demands.containsKey(demand.id()))
                .forEach(demand ->
                        records.addAll(demand.sensor().readingsOf(site, from, at, draw(demand.demand()), flowUnit)));
        file.links()
                .values()
                .forEach(link -> records.addAll(link.sensor().readingsOf(site, from, at, flow(link.link()), flowUnit)));
        file.tanks()
                .values()
                .forEach(tank -> records.addAll(
                        tank.sensor().readingsOf(site, from, at, volume(tank.id()), Dimension.VOLUME.unit())));
        return records;
    }

    private void step(Instant from) {
        double[] drawn = conditions.demand(from);
        for (int d = 0; d < drawn.length; d++) {
            demands.put(network.demands().get(d).id(), drawn[d]);
        }
        TimeSpan step = new TimeSpan(from, from.plus(file.settings().cycle()));
        Map<String, Double> means = new HashMap<>();
        for (TimeSpan part : outages.parts(step)) {
            flowFor(part);
            flows.forEach((link, flow) -> means.merge(link, flow * (part.hours() / step.hours()), Double::sum));
        }
        flows.putAll(means);
        setPoints.replaceAll((link, moves) -> new ArrayList<>(Plans.since(moves, from)));
    }

    /** Nothing goes out of service or comes back within this time. */
    private void flowFor(TimeSpan time) {
        setPoints.forEach((link, moves) ->
                flows.put(link, outages.isOut(link, time) ? 0 : Plans.meanOf(moves, time.from(), time.until())));
        List<String> junctions = Stream.concat(
                        network.junctions().stream(),
                        volumes.keySet().stream().filter(tank -> outages.isOut(tank, time)))
                .toList();
        // Each pass carries a junction's lack one link further upstream.
        for (int pass = 0; pass < junctions.size(); pass++) {
            Map<String, Double> surplus = MassBalance.surplus(network, this::flow, this::draw);
            junctions.forEach(junction -> supply(junction, surplus, time));
        }
        Map<String, Double> surplus = MassBalance.surplus(network, this::flow, this::draw);
        junctions.forEach(junction -> unmetM3 += time.hours() * Math.max(0, -surplus.getOrDefault(junction, 0.0)));
        volumes.replaceAll((tank, volume) ->
                outages.isOut(tank, time) ? volume : volume + time.hours() * surplus.getOrDefault(tank, 0.0));
    }

    /** Moves the links that feed a junction until it balances, as far as their limits allow. */
    private void supply(String junction, Map<String, Double> surplus, TimeSpan time) {
        for (Network.Link link : network.links()) {
            if (link.to().equals(junction) && !outages.isOut(link.id(), time)) {
                double wanted = flow(link) - surplus.getOrDefault(junction, 0.0);
                double extra = Math.max(link.minFlow(), Math.min(link.maxFlow(), wanted)) - flow(link);
                flows.merge(link.id(), extra, Double::sum);
                surplus.merge(junction, extra, Double::sum);
                surplus.merge(link.from(), -extra, Double::sum);
            }
        }
    }
}
