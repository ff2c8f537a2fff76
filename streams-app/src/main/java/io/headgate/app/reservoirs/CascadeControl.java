package io.headgate.app.reservoirs;

import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.stored.CascadeEstimate;
import io.headgate.app.stored.CascadeExpectation;
import io.headgate.app.stored.CascadePlan;
import io.headgate.app.stored.TankEstimate;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.Wording;
import io.headgate.solvers.reservoirs.Cascade;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The control law of a cascade: find the water, plan from the last plan, check, and keep the score. */
record CascadeControl(CascadeFile file) implements ControlLaw {
    @Override
    public void observe(SiteContext context) {
        WaterEstimator estimator = new WaterEstimator(file, context);
        CascadeEstimate estimate = estimator.estimate();
        context.save(WaterEstimator.PART, estimate);
        double stored = 0;
        for (CascadeFile.Basin basin : file.basins()) {
            Optional<TankEstimate> known =
                    Optional.ofNullable(estimate.getReservoirs().get(basin.id()));
            known.ifPresent(volume -> estimator
                    .storage(basin)
                    .watch(basin.id(), "Reservoir " + Wording.quote(basin.id()), file.volumeUnit(), volume));
            stored += known.map(TankEstimate::getVolume).orElse(Double.NaN);
        }
        if (estimator.elapsed() == 1) {
            score(context, estimator, estimate, stored);
        }
    }

    /** Reports what is known of the step that has just ended. */
    private void score(SiteContext context, WaterEstimator estimator, CascadeEstimate estimate, double stored) {
        double power = 0;
        double spilled = 0;
        double outflow = 0;
        for (int r = 0; r < file.actuators().size(); r++) {
            Cascade.Release release = file.cascade().releases().get(r);
            power += release.power(estimator.released(r), estimator.meanVolume(release.from(), estimate));
            outflow += release.to().isEmpty() ? estimator.released(r) : 0;
            spilled += release.isSpillway() ? estimator.released(r) : 0;
        }
        double goal = file.goal(context, context.time().minus(file.settings().cycle()), context.time());
        Kpi merit = file.tariff().isPresent()
                ? new Kpi(
                        "step_revenue",
                        power * goal * file.settings().cycleMinutes() / 60,
                        file.settings().currencyUnit())
                : new Kpi("power_error", power - goal, "MW");
        context.report(Stream.of(
                        new Kpi("power", power, "MW"),
                        merit,
                        new Kpi("spill", file.flowOf(spilled), "m3/s"),
                        new Kpi("step_outflow", outflow, file.volumeUnit()),
                        new Kpi("stored", stored, file.volumeUnit()))
                .filter(kpi -> Double.isFinite(kpi.getValue()))
                .toList());
    }

    @Override
    public Preparation prepare(SiteContext context) {
        return new CascadeRequest(file, context).prepare();
    }

    @Override
    public Review review(SiteContext context, SolveResult result) {
        CascadeAnswer.Plan answer = WireFormat.answer(result.getDetails(), CascadeAnswer.Plan.class);
        CascadeCheck check = new CascadeCheck(
                file,
                context.load(CascadeRequest.EXPECTATION, CascadeExpectation.class)
                        .orElseThrow(),
                answer);
        Optional<String> fault = check.fault();
        if (fault.isPresent()) {
            return new Rejected(fault.get());
        }
        Map<String, List<Double>> flows = new TreeMap<>();
        List<PlanSeries> series = new ArrayList<>();
        double[] power = new double[file.horizonSteps()];
        for (int r = 0; r < file.actuators().size(); r++) {
            Actuator gate = file.actuators().get(r);
            Cascade.Release release = file.cascade().releases().get(r);
            double[] made = check.power(release);
            Arrays.setAll(power, k -> power[k] + made[k]);
            double[] flow = Arrays.stream(check.water(release))
                    .map(value -> Math.min(gate.max(), file.flowOf(value)))
                    .toArray();
            flows.put(gate.id(), Arrays.stream(flow).boxed().toList());
            series.add(series(gate.id(), "flow", gate.units().unit(), flow));
        }
        series.add(series(file.settings().id(), "power", "MW", power));
        for (CascadeFile.Basin basin : file.basins()) {
            series.add(series(basin.id(), "volume", file.volumeUnit(), check.volumes(basin)));
            series.add(series(
                    basin.id(),
                    "water_value",
                    (file.tariff().isPresent() ? file.settings().currencyUnit() : "MW^2") + "/" + file.volumeUnit(),
                    check.series(answer.waterValues(), basin.id())));
        }
        List<String> breaches = check.breaches();
        return new Accepted(Plans.stepped(context.time(), file.settings().cycle(), flows), series, List.of(), () -> {
            context.save(CascadeRequest.LAST_PLAN, new CascadePlan(context.time(), flows));
            context.alerts()
                    .set(
                            !breaches.isEmpty(),
                            "limits-relaxed",
                            "",
                            Severity.CRITICAL,
                            () -> "No plan keeps every limit, so this one gives up "
                                    + breaches.stream().limit(5).collect(Collectors.joining("; ")) + ". The cause: "
                                    + (result.getReason().isEmpty()
                                            ? "a release starts further from its range than its ramp can move it in a step."
                                            : result.getReason()));
        });
    }

    private static PlanSeries series(String asset, String quantity, String unit, double[] values) {
        return Explainer.certain(
                asset, quantity, unit, Arrays.stream(values).boxed().toList());
    }
}
