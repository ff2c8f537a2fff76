package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.pumping.CycleRun;
import io.headgate.app.pumping.ModelFilter;
import io.headgate.app.pumping.PlantState;
import io.headgate.app.signal.Integral;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.ModelMemory;
import io.headgate.app.stored.TankEstimate;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.Severity;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Simulates the cycle that has just ended, sets it against the readings, and corrects the model. */
final class ModelWatch {
    /** Recent errors fade by a factor of e in so many hours, and a pump's power factor in the next. */
    private static final double ERROR_HOURS = 18;

    private static final double POWER_HOURS = 4;

    /** The errors that are assumed at first count as so many hours of readings. */
    private static final double FIRST_GUESS_HOURS = 4;
    /** The share of a passing deviation that is taken to come again at the same hour of the next day. */
    private static final double HABIT_GAIN = 0.1;

    /** An error in a level of this share of the range, cycle after cycle, is more than margins can cover. */
    private static final double UNTRUSTED_LEVEL_ERROR = 0.1;

    private static final double UNTRUSTED_PRESSURE_ERROR = 4;
    /** In metres. */
    private static final double PRESSURE_NOISE = 0.5;

    private final NetworkFile file;
    private final HydraulicFile hydraulics;
    private final SiteContext context;
    private final ModelBelief belief;
    private final SiteRules rules;
    private final Instant from;
    private final Instant now;
    private final double hours;
    private final ModelMemory.Builder next;

    /** The cycle as the model had it before it was corrected, if it could be simulated, and the tanks at its end. */
    record Seen(Optional<CycleRun.Outcome> cycle, Map<String, TankEstimate> tanks) {}

    ModelWatch(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        hydraulics = file.hydraulics().orElseThrow();
        belief = new ModelBelief(file, context);
        rules = new SiteRules(file, context);
        from = belief.memory.getTime();
        now = context.time();
        hours = Integral.hoursBetween(from, now);
        next = ModelMemory.newBuilder(belief.memory);
    }

    Seen observe() {
        belief.filter.age(Math.max(0, hours));
        boolean followsOn = hours > 0
                && !now.isAfter(
                        from.plus(file.settings().cycle().multipliedBy(3).dividedBy(2)))
                && belief.memory.getTanks().size() == hydraulics.tanks().size()
                && belief.memory.getTanks().values().stream().allMatch(tank -> Double.isFinite(tank.getVolume()));
        Seen seen =
                followsOn ? compare() : new Seen(Optional.empty(), belief.estimate(tank -> hours > 0 ? Double.NaN : 0));
        context.save(
                ModelBelief.PART,
                next.setTime(now)
                        .setTanks(seen.tanks())
                        .setState(belief.filter.state())
                        .setCovariance(belief.filter.covariance())
                        .build());
        hydraulics
                .tanks()
                .forEach(tank -> Optional.ofNullable(seen.tanks().get(tank.id()))
                        .ifPresent(known -> {
                            String id = HydraulicFile.TANK + tank.id();
                            belief.storage(tank).watch(id, "Tank " + quote(id), "m3", known);
                        }));
        Optional<String> distrust = distrust();
        context.alerts()
                .set(
                        distrust.isPresent(),
                        "model-untrusted",
                        "",
                        Severity.WARNING,
                        () -> "The hydraulic model no longer explains the readings: " + distrust.orElseThrow()
                                + ". Its pressures may be far out. Look for a closed valve, a burst or a failed instrument, or calibrate the model.");
        return seen;
    }

    private Seen compare() {
        PlantState start = belief.stateAt(from, belief.memory.getTanks());
        CycleRun run = new CycleRun(
                hydraulics.model(),
                hydraulics.settings(),
                file.links().keySet(),
                start,
                (int) Duration.between(from, now).toSeconds(),
                rules.isolations(from, now));
        double[] forecast = IntStream.range(0, hydraulics.model().zoneIds().size())
                .mapToDouble(zone -> belief.forecastScale(zone, from, now, start.seconds()))
                .toArray();
        Function<List<CycleRun.Order>, CycleRun.Outcome> simulate = orders ->
                run.run(orders, belief.corrections(), zone -> forecast[zone] * belief.filter.demandFactor(zone, 0));
        PastOrders orders = new PastOrders(file, context, from, simulate);
        orders.warnOfIdlePumps(file, context, simulate);
        CycleRun.Outcome predicted = simulate.apply(orders.all());
        Map<String, TankEstimate> tanks = belief.estimate(tank ->
                (tank.volumeAt(requireNonNull(predicted.levels().get(tank.id())))
                                - requireNonNull(belief.memory.getTanks().get(tank.id()))
                                        .getVolume())
                        / hours);
        Map<String, Double> positions = new TreeMap<>();
        predicted.positions().forEach((asset, position) -> positions.put(asset, ModelBelief.stored(position)));
        next.setPositions(positions);
        if (orders.areKnown() && !rules.tankWentOutOrCameBack(from, now)) {
            next.setHoursCompared(belief.memory.getHoursCompared() + hours);
            List<ModelFilter.Reading> readings = Stream.of(
                            levels(start, predicted, tanks), flows(predicted, orders), pressures(predicted, orders))
                    .flatMap(List::stream)
                    .toList();
            double[] before = IntStream.range(0, forecast.length)
                    .mapToDouble(zone -> belief.filter.demandFactor(zone, 0))
                    .toArray();
            belief.filter.learn(
                    readings,
                    predicted,
                    () -> simulate.apply(orders.all()),
                    asset -> predicted.flows().getOrDefault(asset, 1.0) > 0);
            learnDemand(before);
            learnPower(predicted);
        }
        return new Seen(Optional.of(predicted), tanks);
    }

    /** Only a tank that was read at both ends of the cycle says anything. */
    private List<ModelFilter.Reading> levels(
            PlantState start, CycleRun.Outcome predicted, Map<String, TankEstimate> tanks) {
        List<ModelFilter.Reading> readings = new ArrayList<>();
        Map<String, Double> errors = new TreeMap<>(belief.memory.getLevelErrors());
        for (HydraulicNode.Tank tank : hydraulics.tanks()) {
            TankEstimate after = tanks.get(tank.id());
            Instant readBefore =
                    requireNonNull(belief.memory.getTanks().get(tank.id())).getMeasuredAt();
            if (after != null
                    && !rules.isIsolated(HydraulicFile.TANK + tank.id())
                    && after.getMeasuredAt().isAfter(from)
                    && readBefore.plus(file.settings().staleAfter()).isAfter(from)) {
                ToDoubleFunction<CycleRun.Outcome> level =
                        outcome -> requireNonNull(outcome.levels().get(tank.id()));
                double read = HydraulicFile.levelOf(tank, after.getVolume());
                double moved = level.applyAsDouble(predicted)
                        - requireNonNull(start.levels().get(tank.id()));
                readings.add(new ModelFilter.Reading(read, level, 0.003 * tank.range() + 0.03 * Math.abs(moved)));
                errors.put(tank.id(), faded(belief.levelError(tank), read - level.applyAsDouble(predicted)));
            }
        }
        next.setLevelErrors(errors);
        return readings;
    }

    private List<ModelFilter.Reading> flows(CycleRun.Outcome predicted, PastOrders orders) {
        return predicted.flows().keySet().stream()
                .filter(orders::isIndependentOfMeter)
                .map(asset -> {
                    LinkAsset link = requireNonNull(file.links().get(asset));
                    double metered = context.meanReading(link.sensor().tag());
                    return new ModelFilter.Reading(
                            metered,
                            outcome -> requireNonNull(outcome.flows().get(asset)),
                            0.015 * Math.abs(metered) + 0.005 * link.link().maxFlow() + 1e-6);
                })
                .toList();
    }

    /** A pressure is of an instant, so it can be compared only if it is known which pumps ran then. */
    private List<ModelFilter.Reading> pressures(CycleRun.Outcome predicted, PastOrders orders) {
        List<ModelFilter.Reading> readings = new ArrayList<>();
        hydraulics
                .pressureSensors()
                .forEach((id, sensor) -> context.reading(sensor.tag(), orders.steadyFor())
                        .ifPresent(reading -> readings.add(new ModelFilter.Reading(
                                reading.getValue(),
                                outcome -> outcome.pressures()[
                                        hydraulics.model().node(id).orElseThrow()],
                                PRESSURE_NOISE))));
        readings.stream()
                .mapToDouble(reading ->
                        Math.abs(reading.value() - reading.predicted().applyAsDouble(predicted)))
                .filter(Double::isFinite)
                .max()
                .ifPresent(error -> next.setPressureError(faded(belief.memory.getPressureError(), error)));
        return readings;
    }

    private void learnDemand(double[] before) {
        List<Double> errors = new ArrayList<>(belief.memory.getDemandErrors());
        List<Double> habits = new ArrayList<>(belief.memory.getDemandByHour());
        for (int zone = 0; zone < before.length; zone++) {
            errors.set(zone, faded(errors.get(zone), belief.filter.demandFactor(zone, 0) - before[zone]));
            int slot = belief.hourSlot(zone, from);
            habits.set(
                    slot,
                    Math.max(
                            -0.8,
                            Math.min(
                                    2,
                                    habits.get(slot) + HABIT_GAIN * Math.min(1, hours) * belief.filter.passing(zone))));
        }
        next.setDemandErrors(errors).setDemandByHour(habits);
    }

    /** It compares the energy for each m³, so that a wrong flow is not taken for a wrong efficiency. */
    private void learnPower(CycleRun.Outcome predicted) {
        Map<String, Double> power = new TreeMap<>(belief.memory.getPower());
        file.links()
                .forEach((asset, link) -> link.onOff().ifPresent(onOff -> {
                    double flow = context.meanReading(link.sensor().tag());
                    double known = power.getOrDefault(asset, 1.0);
                    double seen = known
                            * (1_000 * context.meanReading(onOff.power().tag()) / flow)
                            / (predicted.kilowatts().getOrDefault(asset, 0.0)
                                    / predicted.flows().getOrDefault(asset, 0.0));
                    if (Double.isFinite(seen) && link.showsFlow(flow)) {
                        power.put(
                                asset,
                                known + Math.min(1, hours / POWER_HOURS) * (Math.max(0.3, Math.min(3, seen)) - known));
                    }
                }));
        next.setPower(power);
    }

    private double faded(double rootMeanSquare, double error) {
        double weight =
                Math.min(1, hours / Math.min(ERROR_HOURS, FIRST_GUESS_HOURS + belief.memory.getHoursCompared()));
        return Double.isFinite(error)
                ? Math.sqrt((1 - weight) * rootMeanSquare * rootMeanSquare + weight * error * error)
                : rootMeanSquare;
    }

    private double levelErrorShare(HydraulicNode.Tank tank) {
        return next.getLevelErrors().getOrDefault(tank.id(), 0.0) / tank.range();
    }

    private Optional<String> distrust() {
        return hydraulics.tanks().stream()
                .filter(tank -> levelErrorShare(tank) > UNTRUSTED_LEVEL_ERROR)
                .findFirst()
                .map(tank -> "in each cycle it misses the level of " + quote(HydraulicFile.TANK + tank.id())
                        + " by about " + Math.round(100 * levelErrorShare(tank)) + "% of its range")
                .or(() -> Optional.of(next.getPressureError())
                        .filter(error -> error > UNTRUSTED_PRESSURE_ERROR)
                        .map(error -> "it misses a pressure by about " + Math.round(error) + " m"))
                .or(() -> belief.filter.strained().map(what -> "no believable correction of " + what + " is enough"));
    }

    /** The indicators of the model, once {@link #observe} has run. */
    List<Kpi> indicators(Seen seen) {
        List<Kpi> kpis = new ArrayList<>(List.of(
                new Kpi(
                        "model_error",
                        100
                                * hydraulics.tanks().stream()
                                        .mapToDouble(this::levelErrorShare)
                                        .max()
                                        .orElse(0),
                        "%"),
                new Kpi("friction_factor", belief.corrections().friction(), "1")));
        seen.cycle()
                .map(CycleRun.Outcome::leastPressure)
                .filter(Double::isFinite)
                .ifPresent(least -> kpis.add(new Kpi("least_pressure", least, "m")));
        if (!hydraulics.pressureSensors().isEmpty()) {
            kpis.add(new Kpi("pressure_error", next.getPressureError(), "m"));
        }
        return kpis;
    }
}
