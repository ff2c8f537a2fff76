package io.headgate.app.network;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Dimension;
import io.headgate.app.site.Actuator;
import io.headgate.app.site.Plans;
import io.headgate.app.site.Plant;
import io.headgate.app.site.Recorded;
import io.headgate.app.site.Sensor;
import io.headgate.app.stored.Move;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * A simulated network: mass balances with no hydraulics, and exact instruments.
 *
 * <p>Links follow their set-points, except that a junction takes what is really drawn from it through its feeding links,
 * as pressure would make it. A tank may overflow or run dry on paper, so that a fault in the control stays visible.
 */
final class NetworkPlant implements Plant {
    private final NetworkFile file;
    private final Network network;
    private final Conditions conditions;
    private final List<List<Move>> setPoints;
    private final double[] volumes;
    private double[] flows;
    private @Nullable Instant time;
    private double unmetM3;

    NetworkPlant(NetworkFile file, Conditions conditions) {
        this.file = file;
        this.conditions = conditions;
        network = file.network();
        setPoints = file.actuators().stream()
                .<List<Move>>map(link -> new ArrayList<>(List.of(new Move(Instant.EPOCH, link.safe()))))
                .collect(Collectors.toCollection(ArrayList::new));
        flows = file.actuators().stream().mapToDouble(Actuator::safe).toArray();
        volumes = network.tanks().stream()
                .mapToDouble(tank -> (Math.max(tank.minVolume(), tank.safetyVolume()) + tank.maxVolume()) / 2)
                .toArray();
    }

    /** Each tank starts where it was recorded, if it was. */
    void startAs(Recorded recorded) {
        Arrays.setAll(
                volumes,
                t -> recorded.reading(file.tankSensors().get(t), recorded.start())
                        .orElse(volumes[t]));
    }

    /** Demand at junctions that the links could not carry. */
    double unmetM3() {
        return unmetM3;
    }

    @Override
    public void set(String asset, Instant from, double value) {
        for (int j = 0; j < flows.length; j++) {
            if (network.links().get(j).id().equals(asset)) {
                setPoints.get(j).removeIf(move -> !move.getTime().isBefore(from));
                setPoints.get(j).add(new Move(from, value));
            }
        }
    }

    @Override
    public List<SpecificRecord> advanceTo(Instant until) {
        double[] demand = {};
        for (Instant at = requireNonNullElse(time, until);
                at.isBefore(until);
                at = at.plus(file.settings().cycle())) {
            demand = conditions.demand(at);
            step(at, demand);
        }
        time = until;
        List<SpecificRecord> records = new ArrayList<>(conditions.forecasts(until));
        report(records, until, file.demandSensors(), demand, Dimension.FLOW);
        report(records, until, file.flowSensors(), flows, Dimension.FLOW);
        report(records, until, file.tankSensors(), volumes, Dimension.VOLUME);
        return records;
    }

    private void report(
            List<SpecificRecord> records, Instant at, List<Sensor> sensors, double[] values, Dimension dimension) {
        for (int i = 0; i < values.length; i++) {
            records.add(new SensorReading(
                    file.settings().id(), sensors.get(i).tag(), at, values[i], dimension.unit(), Quality.GOOD));
        }
    }

    private void step(Instant from, double[] demand) {
        flows = setPoints.stream()
                .mapToDouble(moves ->
                        Plans.meanOf(moves, from, from.plus(file.settings().cycle())))
                .toArray();
        setPoints.replaceAll(moves -> new ArrayList<>(Plans.since(moves, from)));
        // Each pass carries a junction's lack one link further upstream.
        for (int pass = 0; pass < network.junctions().size(); pass++) {
            network.junctions().forEach(junction -> draw(junction, -surplus(junction, demand)));
        }
        network.junctions()
                .forEach(junction -> unmetM3 += network.stepHours() * Math.max(0, -surplus(junction, demand)));
        for (int t = 0; t < volumes.length; t++) {
            volumes[t] += network.stepHours() * surplus(network.tanks().get(t).id(), demand);
        }
    }

    private void draw(String junction, double extra) {
        double left = extra;
        for (int j = 0; j < flows.length; j++) {
            Network.Link link = network.links().get(j);
            if (link.to().equals(junction)) {
                double flow = Math.max(link.minFlow(), Math.min(link.maxFlow(), flows[j] + left));
                left -= flow - flows[j];
                flows[j] = flow;
            }
        }
    }

    private double surplus(String node, double[] demand) {
        double surplus = 0;
        for (int j = 0; j < flows.length; j++) {
            Network.Link link = network.links().get(j);
            surplus += link.to().equals(node) ? flows[j] : link.from().equals(node) ? -flows[j] : 0;
        }
        for (int d = 0; d < demand.length; d++) {
            surplus -= network.demands().get(d).node().equals(node) ? demand[d] : 0;
        }
        return surplus;
    }
}
