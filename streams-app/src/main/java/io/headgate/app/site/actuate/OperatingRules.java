package io.headgate.app.site.actuate;

import io.headgate.app.input.BadInputException;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.RuleStatus;
import java.util.List;
import java.util.Map;

/** The rules by which a site is run, as they stand at one moment. The defaults are those of a kind that has none. */
public interface OperatingRules {
    OperatingRules NONE = new OperatingRules() {};

    /**
     * A gauge whose tank is out of service. It is taken to read what it last read, but within these values.
     *
     * @param sensor one of the site's, which may be a part of another
     */
    record IdleGauge(Sensor sensor, TimeSpan time, double least, double most) {}

    /** Carries out an OUTAGE, a LIMIT_POWER or a CANCEL, and says what was done. It throws the reason for a refusal. */
    default String take(OperatorCommand command) {
        throw new BadInputException("this kind of site takes no outages and no limits on power. Use an override.");
    }

    /** Whether an actuator is out of service in a part of this time. */
    default boolean isOut(String actuator, TimeSpan time) {
        return false;
    }

    /** By actuator: when its set-point must be 0, as far as that bears on this time. */
    default Map<String, List<TimeSpan>> stops(TimeSpan time) {
        return Map.of();
    }

    /** Of outages that are past, present or to come. */
    default List<IdleGauge> idleGauges() {
        return List.of();
    }

    default List<RuleStatus> statuses() {
        return List.of();
    }

    default List<String> outageAssets() {
        return List.of();
    }

    /** The meters whose power can be limited. An empty id stands for the whole site. */
    default List<String> powerMeters() {
        return List.of();
    }
}
