package io.headgate.app.reservoirs;

import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.site.solve.ById;
import io.headgate.app.stored.CascadeEstimate;
import io.headgate.app.stored.CascadeExpectation;
import io.headgate.app.stored.CascadePlan;
import io.headgate.app.stored.TankEstimate;
import io.headgate.schemas.Severity;
import io.headgate.solvers.Wording;
import io.headgate.solvers.reservoirs.Cascade;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleBiFunction;

/** Builds the case for a cascade's next decision, and remembers what its answer must be checked against. */
final class CascadeRequest {
    static final String EXPECTATION = "expectation";
    static final String LAST_PLAN = "last-plan";

    private final CascadeFile file;
    private final SiteContext context;
    private final WaterEstimator estimator;
    private final List<String> missing = new ArrayList<>();

    CascadeRequest(CascadeFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        estimator = new WaterEstimator(file, context);
    }

    ControlLaw.Preparation prepare() {
        CascadeEstimate estimate = estimator.estimate();
        Map<String, Double> volumes = new TreeMap<>();
        Map<String, Double> finals = new TreeMap<>();
        Map<String, List<Double>> inflows = new TreeMap<>();
        for (CascadeFile.Basin basin : file.basins()) {
            TankEstimate known = estimate.getReservoirs().get(basin.id());
            if (known == null || !Storage.isKnown(context, known)) {
                missing.add("reservoir " + Wording.quote(basin.id()) + " has no usable reading on tag "
                        + Wording.quote(basin.sensor().tag()));
            } else {
                volumes.put(basin.id(), known.getVolume());
            }
            finals.put(basin.id(), basin.minFinalVolume());
            inflows.put(
                    basin.id(),
                    series(
                            "the inflow of " + Wording.quote(basin.id()),
                            (from, to) -> file.inflow(context, basin, from, to)));
        }
        List<Double> goal = series(
                file.tariff().map(name -> "the tariff " + Wording.quote(name)).orElse(Wording.quote(CascadeFile.POWER)),
                (from, to) -> file.goal(context, from, to));
        if (!missing.isEmpty()) {
            return ControlLaw.Missing.of(missing);
        }
        Map<String, List<Double>> inTransit = inTransit(estimate);
        Map<String, List<Double>> fixed = context.heldSteps(file.horizonSteps(), file::releaseOf);
        long cycle = file.settings().cycleStart(context.time()).toEpochMilli();
        Map<String, Double> present = presentReleases(cycle);
        context.save(EXPECTATION, new CascadeExpectation(volumes, inflows, inTransit, fixed, present, cycle));
        double[] goalSeries = goal.stream().mapToDouble(Double::doubleValue).toArray();
        boolean earns = file.tariff().isPresent();
        return new ControlLaw.Ready(new CascadeCase(
                file.model(),
                new CascadeCase.Inputs(
                        volumes,
                        finals,
                        ById.series(inTransit),
                        ById.series(inflows),
                        earns ? null : goalSeries,
                        earns ? goalSeries : null,
                        ById.series(fixed),
                        present,
                        lastPlan().map(ById::series).orElse(null),
                        true)));
    }

    private List<Double> series(String name, ToDoubleBiFunction<Instant, Instant> mean) {
        Duration step = file.settings().cycle();
        List<Double> values = new ArrayList<>();
        for (Instant from = context.time(); values.size() < file.horizonSteps(); from = from.plus(step)) {
            double value = mean.applyAsDouble(from, from.plus(step));
            if (Double.isNaN(value)) {
                missing.add(name + " has no forecast for " + from);
                break;
            }
            values.add(value);
        }
        return values;
    }

    /** Water released before the site knew of it is taken at the present flow, or else at the release's minimum. */
    private Map<String, List<Double>> inTransit(CascadeEstimate estimate) {
        Map<String, List<Double>> inTransit = new TreeMap<>();
        for (int r = 0; r < file.actuators().size(); r++) {
            Cascade.Release release = file.cascade().releases().get(r);
            List<Double> flows = estimate.getInTransit().getOrDefault(release.id(), List.of());
            double present = estimator.released(r);
            double assumed = Double.isNaN(present) ? release.min() : present;
            context.alerts()
                    .set(
                            flows.contains(Double.NaN),
                            "transit-assumed",
                            release.id(),
                            Severity.INFO,
                            () -> "Some of the water on its way from " + Wording.quote(release.id())
                                    + " was not measured, and is taken as " + Wording.number(file.flowOf(assumed))
                                    + " m3/s until it has arrived.");
            inTransit.put(
                    release.id(),
                    flows.stream()
                            .map(flow -> flow.isNaN() ? assumed : file.releaseOf(flow))
                            .toList());
        }
        return inTransit;
    }

    /** Where each ramp starts. A second decision in one cycle starts where the first did, so a step ramps only once. */
    private Map<String, Double> presentReleases(long cycle) {
        Optional<CascadeExpectation> earlier = context.load(EXPECTATION, CascadeExpectation.class)
                .filter(known -> Objects.equals(known.getCycle(), cycle));
        Map<String, Double> present = new TreeMap<>();
        for (int r = 0; r < file.actuators().size(); r++) {
            Actuator gate = file.actuators().get(r);
            if (file.cascade().releases().get(r).ramp().isLimited()) {
                double now = estimator.present(r);
                context.alerts()
                        .set(
                                Double.isNaN(now),
                                "ramp-assumed",
                                gate.id(),
                                Severity.WARNING,
                                () -> "Release " + Wording.quote(gate.id())
                                        + " has no reading and no set-point, so its ramp starts from "
                                        + Wording.number(gate.resting()) + " m3/s. Check its meter.");
                present.put(
                        gate.id(),
                        earlier.filter(known -> !known.getFixed().containsKey(gate.id()))
                                .map(known -> known.getPresentReleases().get(gate.id()))
                                .orElse(Double.isNaN(now) ? file.releaseOf(gate.resting()) : now));
            }
        }
        return present;
    }

    /** The rest of the last plan, if it still covers half the horizon. Less is no better a start than none. */
    private Optional<Map<String, List<Double>>> lastPlan() {
        return context.load(LAST_PLAN, CascadePlan.class).flatMap(plan -> {
            long past = Math.max(
                    0,
                    Duration.between(plan.getStart(), context.time())
                            .dividedBy(file.settings().cycle()));
            Map<String, List<Double>> left = new TreeMap<>();
            file.actuators()
                    .forEach(gate -> left.put(
                            gate.id(),
                            plan.getFlows().getOrDefault(gate.id(), List.of()).stream()
                                    .skip(past)
                                    .limit(file.horizonSteps())
                                    .map(file::releaseOf)
                                    .toList()));
            return Optional.of(left)
                    .filter(rest -> 2
                                    * rest.values().stream()
                                            .mapToInt(List::size)
                                            .min()
                                            .orElse(0)
                            >= file.horizonSteps());
        });
    }
}
