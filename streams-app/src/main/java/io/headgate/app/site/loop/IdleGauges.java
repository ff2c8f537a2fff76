package io.headgate.app.site.loop;

import io.headgate.app.site.Site;
import io.headgate.app.site.actuate.OperatingRules;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.measure.Telemetry;
import io.headgate.app.stored.TagState;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * Stands in for the gauges of tanks that are out of service, which may read empty or be silent. The rest of the site then
 * sees a tank that neither fills nor drains.
 */
final class IdleGauges {
    private final SiteContext context;
    private final Site site;
    private final List<OperatingRules.IdleGauge> gauges;

    IdleGauges(SiteContext context, Site site) {
        this.context = context;
        this.site = site;
        gauges = site.rules(context).idleGauges();
    }

    /** The gauges whose readings of this time say nothing. A reading from either end of an outage still counts. */
    private Stream<Sensor> idleAt(Instant time) {
        return gauges.stream()
                .filter(gauge ->
                        gauge.time().contains(time) && time.isAfter(gauge.time().from()))
                .map(OperatingRules.IdleGauge::sensor);
    }

    boolean ignores(String tag, Instant time) {
        return !gauges.isEmpty() && idleAt(time).anyMatch(idle -> idle.tag().equals(tag) || isPart(tag, idle));
    }

    private static boolean isPart(String tag, Sensor whole) {
        return whole.parts().stream().anyMatch(part -> part.tag().equals(tag));
    }

    /** The sensors that the cycle which begins at this time should wait for. */
    List<Sensor> awaited(Instant cycle) {
        return gauges.isEmpty()
                ? site.sensors()
                : site.sensors().stream()
                        .filter(sensor -> !ignores(sensor.tag(), cycle)
                                && idleAt(cycle).noneMatch(idle -> isPart(idle.tag(), sensor)))
                        .toList();
    }

    /** Gives each idle gauge a reading at this time, unless it has had one in the cycle and since its outage began. */
    void standIn(Instant time) {
        for (OperatingRules.IdleGauge gauge : gauges) {
            Sensor sensor = gauge.sensor();
            TagState last = Telemetry.stateOf(context, sensor.tag());
            boolean out = gauge.time().contains(time) || gauge.time().until().equals(time);
            if (out
                    && (last.getTime().isBefore(site.settings().cycleStart(time))
                            || last.getTime().isBefore(gauge.time().from()))) {
                double volume = Double.isNaN(last.getValue())
                        ? gauge.least()
                        : Math.max(gauge.least(), Math.min(gauge.most(), last.getValue()));
                Telemetry.assume(context, sensor, time, volume);
                site.sensors().stream()
                        .filter(whole -> isPart(sensor.tag(), whole))
                        .forEach(whole -> Telemetry.addUp(context, whole));
            }
        }
    }
}
