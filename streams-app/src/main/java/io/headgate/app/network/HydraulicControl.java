package io.headgate.app.network;

import io.headgate.app.pumping.PlanSettings;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.TankEstimate;
import io.headgate.schemas.SolveResult;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The control law of a network that has a hydraulic model: correct the model, plan on it, and simulate each plan again. */
record HydraulicControl(NetworkFile file) implements ControlLaw {
    @Override
    public Map<String, Double> balanceDemands(SiteContext context, Measurements cycle) {
        return new LiveBalance(file, context).close(cycle);
    }

    @Override
    public void observe(SiteContext context) {
        ModelWatch watch = new ModelWatch(file, context);
        ModelWatch.Seen seen = watch.observe();
        NetworkEstimate before = new VolumeEstimator(file, context).previous();
        NetworkEstimate estimate = new NetworkEstimate(
                context.time(), new ModelBelief(file, context).flowTanks(seen.tanks()), flows(context, seen));
        context.save(VolumeEstimator.PART, estimate);
        new ForecastErrors(file, context).rememberDemand();
        new PumpMeters(file, context).read();
        new SiteRules(file, context).observe(before, estimate);
        new NetworkScore(file, context)
                .add(
                        before,
                        estimate,
                        new ModelTwins(file, context, before, estimate, seen),
                        seen.cycle().isPresent(),
                        watch.indicators(seen));
    }

    /** What has no meter is taken from the model. A main that is fed by gravity carries what its reservoir gives. */
    private Map<String, Double> flows(SiteContext context, ModelWatch.Seen seen) {
        Map<String, Double> flows = new TreeMap<>();
        file.links().forEach((id, link) -> {
            double metered = context.meanReading(link.sensor().tag());
            if (Double.isNaN(metered)) {
                seen.cycle()
                        .ifPresent(cycle -> flows.put(
                                id,
                                cycle.flows()
                                        .getOrDefault(
                                                id,
                                                cycle.supply()
                                                        .getOrDefault(
                                                                link.link()
                                                                        .from()
                                                                        .replaceFirst("^source-", ""),
                                                                0.0))));
            } else {
                flows.put(id, metered);
            }
        });
        return flows;
    }

    @Override
    public Preparation prepare(SiteContext context) {
        new Availability(file, context).note();
        return new HydraulicRequest(file, context).prepare();
    }

    @Override
    public Review review(SiteContext context, SolveResult result) {
        return new HydraulicReview(file, context).review(result);
    }

    @Override
    public boolean wantsDecision(SiteContext context) {
        return new NetworkControl(file).wantsDecision(context);
    }

    @Override
    public Set<String> unavailable(SiteContext context) {
        return new NetworkControl(file).unavailable(context);
    }

    /** The site's own model of its tanks must still be worth following, and show each above half of its reserve. */
    @Override
    public boolean trustsLastPlan(SiteContext context) {
        HydraulicFile hydraulics = file.hydraulics().orElseThrow();
        Map<String, TankEstimate> estimates = new ModelBelief(file, context).estimate(tank -> 0);
        return hydraulics.tanks().stream().allMatch(tank -> {
            TankEstimate estimate = estimates.get(tank.id());
            PlanSettings.TankLevels levels = hydraulics.levels(tank);
            return estimate != null
                    && Storage.isKnown(context, estimate)
                    && HydraulicFile.levelOf(tank, estimate.getVolume()) >= (levels.floor() + levels.reserve()) / 2;
        });
    }
}
