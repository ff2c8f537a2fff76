package io.headgate.app.reservoirs;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Units;
import io.headgate.app.site.Actuator;
import io.headgate.app.site.Explainer;
import io.headgate.app.site.Plans;
import io.headgate.app.site.Plant;
import io.headgate.app.site.Rehearsal;
import io.headgate.app.site.Sensor;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteSettings;
import io.headgate.app.site.Situation;
import io.headgate.app.site.WireFormat;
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
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The control law of a cascade: find the water, plan from the last plan, check, and keep the score. */
record CascadeSite(CascadeFile file) implements Site {
    @Override
    public SiteSettings settings() {
        return file.settings();
    }

    @Override
    public List<Sensor> sensors() {
        return Stream.of(
                        file.basins().stream().map(CascadeFile.Basin::sensor).toList(),
                        file.flowSensors(),
                        file.meters().values())
                .flatMap(Collection::stream)
                .toList();
    }

    @Override
    public List<Actuator> actuators() {
        return file.actuators();
    }

    @Override
    public List<String> demands() {
        return List.copyOf(file.meters().keySet());
    }

    @Override
    public Units unitsOf(String demand) {
        return demand.equals(CascadeFile.POWER) ? Dimension.POWER : CascadeFile.FLOW;
    }

    @Override
    public List<String> tariffs() {
        return file.tariff().stream().toList();
    }

    @Override
    public void observe(Situation situation) {
        WaterEstimator estimator = new WaterEstimator(file, situation);
        CascadeEstimate estimate = estimator.estimate();
        situation.save(WaterEstimator.PART, estimate);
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
            score(situation, estimator, stored);
        }
    }

    /** Reports what is known of the step that has just ended. */
    private void score(Situation situation, WaterEstimator estimator, double stored) {
        double power = 0;
        double spilled = 0;
        double outflow = 0;
        for (int r = 0; r < actuators().size(); r++) {
            Cascade.Release release = file.cascade().releases().get(r);
            power += release.power(estimator.released(r));
            outflow += release.to().isEmpty() ? estimator.released(r) : 0;
            spilled += release.powerLinear() == 0 ? estimator.released(r) : 0;
        }
        double goal = file.goal(situation, situation.time().minus(settings().cycle()), situation.time());
        Kpi merit = file.tariff().isPresent()
                ? new Kpi(
                        "step_revenue",
                        power * goal * settings().cycleMinutes() / 60,
                        settings().currencyUnit())
                : new Kpi("power_error", power - goal, "MW");
        situation.report(Stream.of(
                        new Kpi("power", power, "MW"),
                        merit,
                        new Kpi("spill", file.flowOf(spilled), "m3/s"),
                        new Kpi("step_outflow", outflow, file.volumeUnit()),
                        new Kpi("stored", stored, file.volumeUnit()))
                .filter(kpi -> Double.isFinite(kpi.getValue()))
                .toList());
    }

    @Override
    public Preparation prepare(Situation situation) {
        return new CascadeRequest(file, situation).prepare();
    }

    @Override
    public Review review(Situation situation, SolveResult result) {
        CascadeAnswer.Plan answer = WireFormat.answer(result.getDetails(), CascadeAnswer.Plan.class);
        CascadeCheck check = new CascadeCheck(
                file,
                situation
                        .load(CascadeRequest.EXPECTATION, CascadeExpectation.class)
                        .orElseThrow(),
                answer);
        Optional<String> fault = check.fault();
        if (fault.isPresent()) {
            return new Rejected(fault.get());
        }
        Map<String, List<Double>> flows = new TreeMap<>();
        List<PlanSeries> series = new ArrayList<>();
        double[] power = new double[file.horizonSteps()];
        for (int r = 0; r < actuators().size(); r++) {
            Actuator gate = actuators().get(r);
            Cascade.Release release = file.cascade().releases().get(r);
            double[] water = check.series(answer.releases(), gate.id());
            Arrays.setAll(power, k -> power[k] + release.power(water[k]));
            double[] flow = Arrays.stream(water)
                    .map(value -> Math.min(gate.max(), file.flowOf(value)))
                    .toArray();
            flows.put(gate.id(), Arrays.stream(flow).boxed().toList());
            series.add(series(gate.id(), "flow", gate.units().unit(), flow));
        }
        series.add(series(settings().id(), "power", "MW", power));
        for (CascadeFile.Basin basin : file.basins()) {
            series.add(series(basin.id(), "volume", file.volumeUnit(), check.volumes(basin)));
            series.add(series(
                    basin.id(),
                    "water_value",
                    (file.tariff().isPresent() ? settings().currencyUnit() : "MW^2") + "/" + file.volumeUnit(),
                    check.series(answer.waterValues(), basin.id())));
        }
        List<String> breaches = check.breaches();
        return new Accepted(Plans.stepped(situation.time(), settings().cycle(), flows), series, List.of(), () -> {
            situation.save(CascadeRequest.LAST_PLAN, new CascadePlan(situation.time(), flows));
            situation
                    .alerts()
                    .set(
                            !breaches.isEmpty(),
                            "limits-relaxed",
                            "",
                            Severity.CRITICAL,
                            () -> "No plan keeps every limit, so this one gives up "
                                    + breaches.stream().limit(5).collect(Collectors.joining("; ")) + ". The cause: "
                                    + result.getReason());
        });
    }

    private static PlanSeries series(String asset, String quantity, String unit, double[] values) {
        return Explainer.certain(
                asset, quantity, unit, Arrays.stream(values).boxed().toList());
    }

    @Override
    public Plant simulate(long seed) {
        return new CascadePlant(file, seed);
    }

    @Override
    public Explainer explainer() {
        return new CascadeExplainer(file);
    }

    @Override
    public Rehearsal rehearsal() {
        return new CascadeRehearsal(file);
    }

    @Override
    public int horizonSteps() {
        return file.horizonSteps();
    }

    @Override
    public Map<String, Sensor> meters() {
        return file.meters();
    }

    @Override
    public List<String> describe() {
        List<String> lines = new ArrayList<>();
        lines.add("Cascade " + Wording.quote(settings().id()) + ": "
                + Wording.count(file.basins().size(), "reservoir") + " and "
                + Wording.count(actuators().size(), "release") + "; " + file.horizonSteps()
                + " steps of "
                + settings().cycleMinutes() + " minutes; "
                + file.tariff().map(name -> "sells at " + Wording.quote(name)).orElse("follows a power demand") + "; "
                + settings().modeInWords());
        if (file.basins().stream()
                .allMatch(basin -> basin.minFinalVolume() == basin.reservoir().minVolume())) {
            lines.add("No reservoir has a minFinalVolume, so plans may empty them all by the horizon's end.");
        }
        file.basins().stream()
                .filter(basin -> file.cascade().releases().stream()
                        .noneMatch(release -> release.from().equals(basin.id()) && Double.isInfinite(release.max())))
                .forEach(basin -> lines.add(
                        "Every release from " + Wording.quote(basin.id()) + " has a max, so a flood may overfill it."));
        return lines;
    }
}
