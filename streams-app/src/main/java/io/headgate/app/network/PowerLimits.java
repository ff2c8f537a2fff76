package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.stored.Restriction;
import io.headgate.app.terms.PlanRules;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The limits on power: the meters' own, and the requests to stay under a power for a time. */
record PowerLimits(NetworkFile file, SiteContext context) {
    /** A mean may pass its limit by this share, which the meters' errors explain. */
    private static final double SLACK = 0.02;

    List<PlanRules.PowerCap> caps(int steps) {
        Horizon horizon = Horizon.of(context, steps);
        List<PlanRules.PowerCap> caps = new ArrayList<>(new SiteBills(file, context).limits(steps));
        new Restrictions(file, context)
                .powerLimits().stream()
                        .filter(limit -> Restrictions.timeOf(limit).overlaps(horizon.time()))
                        .forEach(limit -> caps.add(cap(limit, horizon, steps)));
        return caps;
    }

    private PlanRules.PowerCap cap(Restriction limit, Horizon horizon, int steps) {
        List<Meter> meters = file.rules().assets().meters(limit.getAsset());
        List<List<Double>> others = meters.stream()
                .map(meter -> new SiteBills(file, context).otherKilowatts(meter, steps))
                .toList();
        return new PlanRules.PowerCap(
                Restrictions.ruleOf(limit),
                meters.stream().flatMap(meter -> meter.links().stream()).toList(),
                IntStream.range(0, steps)
                        .mapToObj(step -> others.stream()
                                .mapToDouble(other -> other.get(step))
                                .sum())
                        .toList(),
                horizon.around(Restrictions.timeOf(limit)),
                requireNonNull(limit.getKilowatts()));
    }

    /** Finds the limits that lasted through a cycle, and that its mean power was above. */
    void observe(TimeSpan cycle, Map<String, Double> flows, RuleAlerts broken) {
        int minutes = file.settings().cycleMinutes();
        for (PlanRules.PowerCap cap : new PowerLimits(file, context.at(cycle.from())).caps(1)) {
            double drawn = file.meters().all().stream()
                    .filter(meter -> cap.links().containsAll(meter.links()))
                    .mapToDouble(meter -> new MeterLoads(file, context, meter)
                            .cycle(cycle.from(), kilowatts(flows))
                            .whole()
                            .meanKilowatts())
                    .sum();
            if (cap.span().minutesWithin(0, minutes) == minutes && drawn > (1 + SLACK) * cap.kilowatts() + 0.1) {
                broken.add(
                        cap.rule(),
                        "the mean power " + new LocalDays(file.settings().zone()).words(cycle) + " was "
                                + RuleAlerts.rounded(drawn) + " kW, which is "
                                + RuleAlerts.rounded(drawn - cap.kilowatts())
                                + " kW too much");
            }
        }
    }

    /** For the links that have no power reading. With a hydraulic model, a kwhPerM3 is too rough to judge by. */
    private Map<String, Double> kilowatts(Map<String, Double> flows) {
        Map<String, Double> kilowatts = new HashMap<>();
        flows.forEach((link, flow) -> kilowatts.put(
                link,
                file.hydraulics().isPresent() && flow != 0
                        ? Double.NaN
                        : requireNonNull(file.links().get(link)).link().kwhPerM3() * Math.abs(flow)));
        return kilowatts;
    }
}
