package io.headgate.app.network;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.epanet.SiteModel;
import io.headgate.app.pumping.Corrections;
import io.headgate.app.pumping.Margins;
import io.headgate.app.pumping.ModelFilter;
import io.headgate.app.pumping.PlantState;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.stored.ModelMemory;
import io.headgate.app.stored.TankEstimate;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** What a site believes about its plant between two cycles: the corrected model, the tanks, and how wrong it has lately been. */
final class ModelBelief {
    static final String PART = "model";
    static final int HOURS = 24;

    /** Errors before any is seen: as shares of a tank's range and of demand. */
    private static final double FIRST_LEVEL_ERROR = 0.015;

    private static final double FIRST_DEMAND_ERROR = 0.05;
    /** Margins are so many times the recent error, within bounds. */
    private static final double ERRORS_IN_A_MARGIN = 2.5;

    private static final double LEAST_LEVEL_MARGIN = 0.005;
    private static final double GREATEST_LEVEL_MARGIN = 0.15;
    private static final double LEAST_SPREAD = 0.03;
    private static final double GREATEST_SPREAD = 0.35;
    private static final double LEAST_PRESSURE_MARGIN = 0.1;
    private static final double GREATEST_PRESSURE_MARGIN = 5;

    final ModelMemory memory;
    final ModelFilter filter;

    private final NetworkFile file;
    private final HydraulicFile hydraulics;
    private final SiteModel model;
    private final SiteContext context;

    ModelBelief(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        hydraulics = file.hydraulics().orElseThrow();
        model = hydraulics.model();
        String key =
                hydraulics.attachment().sha256() + " " + hydraulics.settings().borders();
        memory = context.load(PART, ModelMemory.class)
                .filter(stored -> stored.getModel().equals(key))
                .orElseGet(() -> blank(key));
        filter = new ModelFilter(model, memory.getState(), memory.getCovariance());
    }

    private ModelMemory blank(String key) {
        ModelFilter fresh = new ModelFilter(model);
        int zones = model.zoneIds().size();
        return new ModelMemory(
                key,
                context.time(),
                Map.of(),
                Map.of(),
                fresh.state(),
                fresh.covariance(),
                Map.of(),
                Collections.nCopies(zones * HOURS, 0.0),
                hydraulics.tanks().stream()
                        .collect(Collectors.toMap(HydraulicNode::id, tank -> FIRST_LEVEL_ERROR * tank.range())),
                0.0,
                Collections.nCopies(zones, FIRST_DEMAND_ERROR),
                0.0);
    }

    Corrections corrections() {
        return filter.corrections(new TreeMap<>(memory.getPower()));
    }

    /** Each tank that has ever been read: its last believed reading, carried to now by the inflow in m³/h that is given for it. */
    Map<String, TankEstimate> estimate(ToDoubleFunction<HydraulicNode.Tank> inflow) {
        Map<String, TankEstimate> estimates = new TreeMap<>();
        for (HydraulicNode.Tank tank : hydraulics.tanks()) {
            context.reading(hydraulics.gauge(tank).tag()).ifPresent(reading -> {
                // A tank that is shut off at either end stands still, whatever the model says.
                double share = (HydraulicFile.levelOf(tank, reading.getValue()) - tank.minLevel()) / tank.range();
                boolean still =
                        Math.abs(share - 0.5) > 0.49 && reading.getTime().isAfter(memory.getTime());
                estimates.put(
                        tank.id(),
                        storage(tank)
                                .estimate(
                                        memory.getTanks().get(tank.id()),
                                        memory.getTime(),
                                        reading,
                                        still ? 0 : inflow.applyAsDouble(tank)));
            });
        }
        return estimates;
    }

    Storage storage(HydraulicNode.Tank tank) {
        return new Storage(
                context,
                tank.volumeAt(hydraulics.levels(tank).floor()),
                tank.volumeAt(hydraulics.levels(tank).top()));
    }

    PlantState stateAt(Instant time, Map<String, TankEstimate> estimates) {
        Map<String, Double> levels = new TreeMap<>();
        hydraulics.tanks().stream()
                .filter(tank -> estimates.containsKey(tank.id()))
                .forEach(tank -> levels.put(
                        tank.id(),
                        HydraulicFile.levelOf(
                                tank, requireNonNull(estimates.get(tank.id())).getVolume())));
        Map<String, PlantState.LinkPosition> positions = new TreeMap<>();
        memory.getPositions()
                .forEach((asset, stored) -> positions.put(
                        asset,
                        new PlantState.LinkPosition(
                                stored != Double.NEGATIVE_INFINITY, Double.isFinite(stored) ? stored : null)));
        return new PlantState(model.secondsAt(time, file.settings().zone()), levels, positions);
    }

    static double stored(PlantState.LinkPosition position) {
        return position.open() ? requireNonNullElse(position.setting(), Double.NaN) : Double.NEGATIVE_INFINITY;
    }

    /** The flow model's tanks, each as the sum of its parts. */
    Map<String, TankEstimate> flowTanks(Map<String, TankEstimate> estimates) {
        Map<String, TankEstimate> sums = new TreeMap<>();
        file.tanks()
                .forEach((id, tank) -> tank.sensor().instruments().stream()
                        .map(gauge ->
                                estimates.get(gauge.metering().asset().replaceFirst("^" + HydraulicFile.TANK, "")))
                        .filter(Objects::nonNull)
                        .reduce((one, other) -> new TankEstimate(
                                one.getVolume() + other.getVolume(),
                                Collections.min(List.of(one.getMeasuredAt(), other.getMeasuredAt())),
                                0.0,
                                false))
                        .ifPresent(sum -> sums.put(id, sum)));
        return sums;
    }

    /**
     * What multiplies the model's demand in a zone between two times, before the filter has its say. A demand's meter or
     * feed comes first, and then its profile. The mass balance is not used: it books to a zone whatever passes an unmetered valve.
     *
     * @param seconds the model's time at the first of them
     */
    double forecastScale(int zone, Instant from, Instant to, int seconds) {
        double[] forecasts = hydraulics.zoneOfDemand().entrySet().stream()
                .filter(demand -> demand.getValue() == zone)
                .mapToDouble(demand -> forecast(requireNonNull(file.demands().get(demand.getKey())), from, to))
                .toArray();
        int until = seconds + (int) Duration.between(from, to).toSeconds();
        double scale = 1
                + (Arrays.stream(forecasts).sum() / HydraulicModel.HOUR - model.demand(zone, seconds, until, true))
                        / model.demand(zone, seconds, until, false);
        double usual = forecasts.length > 0 && Double.isFinite(scale) ? Math.max(0, Math.min(10, scale)) : 1;
        return usual * (1 + memory.getDemandByHour().get(hourSlot(zone, from)));
    }

    private double forecast(DemandAsset demand, Instant from, Instant to) {
        String tag = demand.sensor().tag();
        double known = !to.isAfter(context.time())
                ? context.meanReading(tag)
                : context.reading(tag).isPresent() ? context.demand(demand.id()).mean(from, to) : Double.NaN;
        double fed = Double.isNaN(known) ? context.fedDemand(demand.id()).mean(from, to) : known;
        return Double.isNaN(fed) ? demand.usual(from, to) : fed;
    }

    int hourSlot(int zone, Instant time) {
        return HOURS * zone + Profile.hourOfWeek(time, file.settings().zone()) % HOURS;
    }

    /** Doubt about friction counts as doubt about demand, since both show as a loss of head. */
    Margins margins() {
        Map<String, Double> levels = new TreeMap<>();
        hydraulics
                .tanks()
                .forEach(tank -> levels.put(
                        tank.id(),
                        margin(
                                levelError(tank),
                                LEAST_LEVEL_MARGIN * tank.range(),
                                GREATEST_LEVEL_MARGIN * tank.range())));
        Map<String, Double> demand = new TreeMap<>();
        for (int zone = 0; zone < model.zoneIds().size(); zone++) {
            demand.put(
                    model.zoneIds().get(zone),
                    margin(
                            StrictMath.hypot(memory.getDemandErrors().get(zone), filter.frictionDoubt() / 3),
                            LEAST_SPREAD,
                            GREATEST_SPREAD));
        }
        return new Margins(
                levels, margin(memory.getPressureError(), LEAST_PRESSURE_MARGIN, GREATEST_PRESSURE_MARGIN), demand);
    }

    double levelError(HydraulicNode.Tank tank) {
        return memory.getLevelErrors().getOrDefault(tank.id(), 0.0);
    }

    private static double margin(double error, double least, double most) {
        return Math.max(least, Math.min(most, ERRORS_IN_A_MARGIN * error));
    }
}
