package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.epanet.SiteModel;
import io.headgate.app.input.Dimension;
import io.headgate.app.pumping.Corrections;
import io.headgate.app.pumping.CycleRun;
import io.headgate.app.pumping.PlantState;
import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.stored.Move;
import io.headgate.schemas.RuleStatus;
import io.headgate.schemas.SensorReading;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * A network that is simulated on its hydraulic model, with exact instruments. A steered link follows its set-points, and
 * obeys the model's own controls until it has one and once it is handed back.
 */
final class HydraulicPlant implements Plant {
    final PlantOutages outages;
    private final NetworkFile file;
    private final HydraulicFile hydraulics;
    private final SiteModel model;
    private final Conditions conditions;
    private final Map<String, Double> firstLevels;
    private final Map<String, PlantState.LinkPosition> firstPositions;
    private final Corrections corrections;
    private final Map<String, List<Move>> setPoints = new HashMap<>();
    private final Map<String, Double> demands = new HashMap<>();
    private @Nullable ModelRun run;
    private Instant time = Instant.MIN;
    private Optional<ModelRun.Cycle> lastCycle = Optional.empty();

    /**
     * Where the conditions give a demand as NaN, its zone draws what the model's patterns say.
     *
     * @param firstLevels by the model's id, for the tanks that do not start at the model's own level
     */
    HydraulicPlant(NetworkFile file, Conditions conditions, Map<String, Double> firstLevels) {
        this(file, conditions, firstLevels, Map.of(), new Corrections(1, Map.of(), Map.of()));
    }

    /** A plant that differs from its model, and carries on with its links in these positions. */
    HydraulicPlant(
            NetworkFile file,
            Conditions conditions,
            Map<String, Double> firstLevels,
            Map<String, PlantState.LinkPosition> firstPositions,
            Corrections corrections) {
        this.firstPositions = firstPositions;
        this.corrections = corrections;
        this.file = file;
        outages = new PlantOutages(file);
        this.conditions = conditions;
        this.firstLevels = firstLevels;
        hydraulics = file.hydraulics().orElseThrow();
        model = hydraulics.model();
    }

    Corrections corrections() {
        return corrections;
    }

    /** By asset: of the links that have controls. The plant must have been advanced. */
    Map<String, PlantState.LinkPosition> positions() {
        return requireNonNull(run).positions();
    }

    Optional<ModelRun.Cycle> lastCycle() {
        return lastCycle;
    }

    /** In m³, in the model's order. The plant must have been advanced. */
    double[] volumes() {
        return IntStream.range(0, hydraulics.tanks().size())
                .mapToDouble(requireNonNull(run)::volume)
                .toArray();
    }

    @Override
    public void takeOutOfService(List<RuleStatus> rules) {
        outages.follow(rules);
    }

    @Override
    public void set(String asset, Instant from, double value) {
        List<Move> moves = setPoints.computeIfAbsent(asset, any -> new ArrayList<>());
        moves.removeIf(move -> !move.getTime().isBefore(from));
        moves.add(new Move(from, value));
    }

    @Override
    public void handBack(String asset) {
        setPoints.remove(asset);
    }

    @Override
    public List<SpecificRecord> advanceTo(Instant until) {
        runUntil(until);
        return report();
    }

    void runUntil(Instant until) {
        if (run == null) {
            time = until;
            int[] metered = file.links().keySet().stream()
                    .flatMapToInt(asset -> model.link(asset).stream())
                    .toArray();
            run = new ModelRun(
                    model,
                    metered,
                    new PlantState(model.secondsAt(until, file.settings().zone()), firstLevels, firstPositions),
                    corrections);
        }
        while (time.isBefore(until)) {
            Instant end = time.plus(file.settings().cycle());
            int from = model.secondsAt(time, file.settings().zone());
            int to = from + (int) file.settings().cycle().toSeconds();
            lastCycle = Optional.of(run.run(from, to, orders(end), isolations(from, end), demandScales(from, to)));
            time = end;
            setPoints.replaceAll((asset, moves) -> new ArrayList<>(Plans.since(moves, end)));
        }
    }

    private List<ModelRun.Isolation> isolations(int from, Instant end) {
        ToIntFunction<Instant> seconds =
                at -> from + (int) Duration.between(time, at).toSeconds();
        return IntStream.range(0, hydraulics.tanks().size())
                .boxed()
                .flatMap(tank ->
                        outages
                                .of(
                                        HydraulicFile.TANK
                                                + hydraulics.tanks().get(tank).id(),
                                        new TimeSpan(time, end))
                                .stream()
                                .map(out -> new ModelRun.Isolation(
                                        tank, seconds.applyAsInt(out.from()), seconds.applyAsInt(out.until()))))
                .toList();
    }

    private List<CycleRun.Order> orders(Instant end) {
        List<CycleRun.Order> orders = new ArrayList<>();
        for (String asset : hydraulics.settings().links().keySet()) {
            List<Move> switches =
                    outages.stopped(asset, setPoints.getOrDefault(asset, List.of()), new TimeSpan(time, end));
            List<Move> speeds = setPoints.getOrDefault(asset + HydraulicFile.SPEED, List.of(new Move(time, 100.0)));
            Stream<Instant> changes = Stream.concat(switches.stream(), speeds.stream())
                    .map(Move::getTime)
                    .filter(at -> at.isAfter(time) && at.isBefore(end));
            if (!switches.isEmpty()) {
                Stream.concat(Stream.of(time), changes)
                        .forEach(at -> orders.add(new CycleRun.Order(
                                (int) Duration.between(time, at).toSeconds(),
                                asset,
                                Plans.valueAt(switches, at) > 0 ? Plans.valueAt(speeds, at) / 100 : 0)));
            }
        }
        orders.sort(Comparator.comparingInt(CycleRun.Order::seconds));
        return orders;
    }

    /** By node. A zone's customers share its demand as they do in the model, and cannot give water back. */
    private double[] demandScales(int from, int to) {
        double[] drawn = conditions.demand(time);
        Map<Integer, Double> byZone = new HashMap<>();
        for (int index = 0; index < drawn.length; index++) {
            String id = file.network().demands().get(index).id();
            demands.put(id, drawn[index]);
            Integer zone = hydraulics.zoneOfDemand().get(id);
            if (zone != null) {
                byZone.merge(zone, drawn[index] / HydraulicModel.HOUR, Double::sum);
            }
        }
        return model.scaleByNode(zone -> {
            double excess = byZone.getOrDefault(zone, Double.NaN) - model.demand(zone, from, to, true);
            double scale = 1 + excess / model.demand(zone, from, to, false);
            return Double.isFinite(scale) ? Math.max(0, scale) : 1;
        });
    }

    /** The forecasts that come now, the levels, and the other readings of the cycle that has just ended. */
    private List<SpecificRecord> report() {
        List<SpecificRecord> records = new ArrayList<>(conditions.forecasts(time));
        lastCycle.ifPresent(cycle -> {
            double hours = file.network().stepHours();
            file.demands()
                    .forEach((id, demand) -> records.addAll(
                            read(demand.sensor(), demands.getOrDefault(id, Double.NaN), Dimension.FLOW.unit())));
            file.links()
                    .forEach((id, asset) -> model.link(id).ifPresent(link -> {
                        records.addAll(
                                read(asset.sensor(), cycle.summary.cubicMetres[link] / hours, Dimension.FLOW.unit()));
                        asset.onOff()
                                .filter(any -> model.hydraulics().links().get(link) instanceof HydraulicLink.Pump)
                                .ifPresent(pump -> records.addAll(
                                        read(pump.power(), cycle.summary.kilowattHours[link] / hours, "kW")));
                    }));
            hydraulics
                    .pressureSensors()
                    .forEach((id, sensor) -> records.addAll(
                            read(sensor, cycle.pressures[model.node(id).orElseThrow()], "m")));
        });
        double[] volumes = volumes();
        List<HydraulicNode.Tank> tanks = hydraulics.tanks();
        for (int tank = 0; tank < volumes.length; tank++) {
            records.addAll(read(hydraulics.gauge(tanks.get(tank)), volumes[tank], Dimension.VOLUME.unit()));
        }
        return records;
    }

    private List<SensorReading> read(Sensor sensor, double value, String unit) {
        return Double.isFinite(value)
                ? sensor.readingsOf(
                        file.settings().id(), time.minus(file.settings().cycle()), time, value, unit)
                : List.of();
    }
}
