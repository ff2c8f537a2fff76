package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.app.flows.Run;
import io.headgate.app.input.Dimension;
import io.headgate.app.signal.Integral;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.app.stored.TankEstimate;
import io.headgate.app.terms.Span;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The control law of a network: estimate the volumes, plan over a scenario tree, check, and keep the score. */
record NetworkControl(NetworkFile file) implements ControlLaw {

    /** While a tank is not read, its demand may run this share above the forecast. */
    private static final double UNMEASURED_DEMAND_ERROR = 0.3;

    @Override
    public Map<String, Double> balanceDemands(SiteContext context, Measurements cycle) {
        return new LiveBalance(file, context).close(cycle);
    }

    @Override
    public void observe(SiteContext context) {
        new LiveBalance(file, context).watch();
        VolumeEstimator estimator = new VolumeEstimator(file, context);
        NetworkEstimate estimate = estimator.estimate();
        context.save(VolumeEstimator.PART, estimate);
        new ForecastErrors(file, context).rememberDemand();
        new PumpMeters(file, context).read();
        for (Network.Tank tank : file.network().tanks()) {
            Optional.ofNullable(estimate.getTanks().get(tank.id()))
                    .ifPresent(known -> new Storage(context, tank.minVolume(), tank.maxVolume())
                            .watch(tank.id(), "Tank " + quote(tank.id()), "m3", known));
        }
        new SiteRules(file, context).observe(estimator.previous(), estimate);
        new NetworkScore(file, context)
                .add(
                        estimator.previous(),
                        estimate,
                        new FlowTwins(file, context, estimator.previous(), estimate),
                        true,
                        List.of());
    }

    @Override
    public Preparation prepare(SiteContext context) {
        new Availability(file, context).note();
        return new NetworkRequest(file, context).prepare(new VolumeEstimator(file, context).estimate());
    }

    @Override
    public boolean wantsDecision(SiteContext context) {
        return new Availability(file, context).hasChanged();
    }

    @Override
    public Set<String> unavailable(SiteContext context) {
        return new Availability(file, context).planned().keySet();
    }

    /** A plan is given up before a tank can lose half of its reserve, allowing for the demand that has gone unmeasured. */
    @Override
    public boolean trustsLastPlan(SiteContext context) {
        Instant until = context.time().plus(file.settings().cycle());
        Map<String, TankEstimate> estimates =
                new VolumeEstimator(file, context).estimate().getTanks();
        for (Network.Tank tank : file.network().tanks()) {
            TankEstimate estimate = estimates.get(tank.id());
            if (estimate == null) {
                return false;
            }
            double unmeasured = UNMEASURED_DEMAND_ERROR
                    * Integral.hoursBetween(estimate.getMeasuredAt(), until)
                    * file.network().demands().stream()
                            .filter(demand -> demand.node().equals(tank.id()))
                            .mapToDouble(demand -> file.forecast(context, demand.id(), context.time(), until))
                            .filter(Double::isFinite)
                            .sum();
            if (estimate.getVolume() - unmeasured
                    < (tank.minVolume() + Math.max(tank.minVolume(), tank.safetyVolume())) / 2) {
                return false;
            }
        }
        return true;
    }

    @Override
    public Review review(SiteContext context, SolveResult result) {
        Pumps pumps = new Pumps(file, context);
        Network learnt = pumps.network();
        Map<String, Pumps.Held> held = pumps.held();
        Optional<OpenTerms> terms = OpenTerms.load(context);
        Optional<Map<String, List<Run>>> runs = terms.map(
                        any -> WireFormat.answer(result.getDetails(), TermsAnswer.Sent.class))
                .filter(TermsAnswer.Sent::obeysTerms)
                .map(TermsAnswer.Sent::runs);
        OpenTerms open = terms.orElse(OpenTerms.NONE);
        NetworkCheck check = new NetworkCheck(learnt, held, open, context);
        Optional<String> fault = check.faultOf(result)
                .or(() -> pumps.faultOf(learnt, check.flows()))
                .or(() ->
                        runs.flatMap(laid -> new RunCheck(learnt, open, check.flows(), laid).fault(check.audit(laid))));
        if (fault.isPresent()) {
            return new Rejected(fault.get());
        }
        double[][] volumes = check.volumes();
        List<PlanSeries> series =
                runs.isPresent() ? result.getSeries() : pumps.staged(result.getSeries(), held.keySet());
        Map<String, List<Double>> flows = NetworkAnswer.flows(series, PlanSeries::getMean);
        flows.keySet().retainAll(check.flows().keySet());
        SetPointPlan plan = runs.map(laid -> pumps.plan(flows, laid)).orElseGet(() -> pumps.plan(flows, volumes[0]));
        return new Accepted(plan, series, List.of(), () -> {
            pumps.commit(plan);
            warn(context, result, volumes, open);
            context.alerts()
                    .set(
                            terms.isPresent() && runs.isEmpty(),
                            "terms-ignored",
                            "",
                            Severity.WARNING,
                            () ->
                                    "The plan minds prices alone, because the site is too large to plan for its demand charges and rules. Use longer steps or a shorter horizon, or split the site.");
            new SiteRules(file, context).warn(check.audit(runs.orElse(Map.of())).unmet(open.rules()));
            feed(file, context, link -> flows.getOrDefault(link, List.of()));
        });
    }

    /** Tells the sites that this one's links feed what is planned for them. */
    static void feed(NetworkFile file, SiteContext context, Function<String, List<Double>> flows) {
        file.links()
                .forEach((id, link) -> link.feed()
                        .filter(feed -> !flows.apply(id).isEmpty())
                        .ifPresent(feed -> context.feed(new DemandForecast(
                                feed.site(),
                                feed.demand(),
                                context.time(),
                                context.time(),
                                file.settings().cycleMinutes(),
                                Dimension.FLOW.unit(),
                                flows.apply(id),
                                List.of()))));
    }

    private void warn(SiteContext context, SolveResult result, double[][] volumes, OpenTerms open) {
        int minutes = file.settings().cycleMinutes();
        context.alerts()
                .set(!result.getReason().isEmpty(), "scenarios-shrunk", "", Severity.WARNING, result::getReason);
        for (int t = 0; t < file.network().tanks().size(); t++) {
            Network.Tank tank = file.network().tanks().get(t);
            int column = t;
            OptionalInt step = IntStream.range(0, volumes.length)
                    .filter(k -> !open.isolates(tank.id(), new Span(k * minutes, (k + 1) * minutes)))
                    .filter(k -> expectedBreach(result, tank, k) && NetworkCheck.breach(tank, volumes[k][column]) > 0)
                    .findFirst();
            context.alerts()
                    .set(
                            step.isPresent(),
                            "breach-ahead",
                            tank.id(),
                            Severity.CRITICAL,
                            () -> "The best plan leaves tank " + quote(tank.id()) + " at "
                                    + number(volumes[step.orElseThrow()][column]) + " m3 after step "
                                    + step.orElseThrow()
                                    + ", outside its limits. Check the demand, the overrides and the pump capacity.");
        }
    }

    /** The scenarios' mean demand can differ from the forecast, so a breach counts only if both foresee it. */
    private static boolean expectedBreach(SolveResult result, Network.Tank tank, int step) {
        return result.getSeries().stream()
                .filter(series -> series.getAsset().equals(tank.id())
                        && series.getQuantity().equals(NetworkAnswer.VOLUME))
                .allMatch(series -> step >= series.getMean().size()
                        || NetworkCheck.breach(tank, series.getMean().get(step)) > 0);
    }
}
