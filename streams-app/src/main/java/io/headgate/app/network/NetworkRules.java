package io.headgate.app.network;

import java.util.ArrayList;
import java.util.stream.Collectors;
import java.util.List;
import java.util.Map;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.TimeSpan;

import io.headgate.app.site.actuate.OperatingRules;
import io.headgate.schemas.OperatorCommand;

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
                                Stoppages.Stoppage::asset, Collectors.mapping(Stoppages.Stoppage::time, Collectors.toList())));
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
}
