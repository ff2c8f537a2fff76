package io.headgate.app.network;

import io.headgate.app.site.actuate.OperatingRules;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.RuleStatus;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the control loop needs of a network's rules. */
record NetworkRules(NetworkFile file, SiteContext context) implements OperatingRules {
    @Override
    public String take(OperatorCommand command) {
        return new Restrictions(file, context).take(command);
    }

    @Override
    public boolean isOut(String actuator, TimeSpan time) {
        return new Restrictions(file, context)
                .outages().stream()
                        .anyMatch(outage -> outage.getAsset().equals(actuator)
                                && Restrictions.timeOf(outage).overlaps(time));
    }

    @Override
    public Map<String, List<TimeSpan>> stops(TimeSpan time) {
        return new Stoppages(file, context)
                .ofLinks(time).stream()
                        .collect(Collectors.groupingBy(
                                Stoppages.Stoppage::asset,
                                Collectors.mapping(Stoppages.Stoppage::time, Collectors.toList())));
    }

    /** A tank is refilled before it comes back, so it is taken to hold at least its reserve. */
    @Override
    public List<IdleGauge> idleGauges() {
        List<IdleGauge> idle = new ArrayList<>();
        for (Stoppages.Stoppage outage : new Stoppages(file, context).ofTanks()) {
            Sensor gauge = file.rules().assets().gauges(outage.asset()).get(0);
            (file.hydraulics().isPresent() ? new HydraulicExplainer(file) : new NetworkExplainer(file))
                    .watched().stream()
                            .filter(tank -> tank.asset().equals(outage.asset()))
                            .forEach(tank -> idle.add(new IdleGauge(
                                    gauge, outage.time(), Math.max(tank.min(), tank.reserve()), tank.max())));
        }
        return idle;
    }

    @Override
    public List<RuleStatus> statuses() {
        Restrictions restrictions = new Restrictions(file, context);
        List<RuleStatus> statuses = new ArrayList<>();
        restrictions
                .all()
                .filter(one -> one.getEnd().isAfter(context.time()))
                .sorted(Comparator.comparing(one -> one.getStart()))
                .forEach(one -> statuses.add(new RuleStatus(
                        Restrictions.ruleOf(one),
                        restrictions.describe(one),
                        one.getKilowatts() == null ? one.getAsset() : null,
                        one.getStart(),
                        one.getEnd(),
                        one.getCommandId(),
                        one.getOperator())));
        Map<String, String> standing = new LinkedHashMap<>();
        file.rules().sources().forEach(limit -> standing.putAll(new SourceLimits(file, context).progress(limit)));
        for (String tank : file.rules().turnovers().keySet()) {
            standing.put(RuleName.TURNOVER.of(tank), new TankSwings(file, context).progress(tank));
        }
        for (BarredHours hours : file.rules().barredHours()) {
            standing.merge(RuleName.BARRED_HOURS.of(hours.link()), hours.words(), (one, other) -> one + "; " + other);
        }
        standing.forEach((rule, text) -> statuses.add(new RuleStatus(rule, text, null, null, null, "", "")));
        return statuses;
    }

    @Override
    public List<String> outageAssets() {
        return file.rules().assets().outageAssets();
    }

    @Override
    public List<String> powerMeters() {
        List<String> meters = file.rules().assets().meterIds();
        if (meters.size() <= 1) {
            return Collections.nCopies(meters.size(), "");
        }
        return Stream.concat(Stream.of(""), meters.stream()).toList();
    }
}
