package io.headgate.app.terms;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a plan must answer to besides prices and tanks, key for key as a case has it under {@code inputs.terms}.
 *
 * @param later absent unless peaks are charged
 * @param freeboard the share of its range by which a tank may pass its greatest volume while a pump ends a run
 */
public record Terms(
        List<MeterOutlook> meters,
        PlanRules rules,
        @Nullable LaterDays later,
        double freeboard) {
    public static final Terms NONE = new Terms(List.of(), PlanRules.NONE, null, 0);

    public boolean none() {
        return meters.isEmpty() && rules.equals(PlanRules.NONE) && later == null;
    }

    /** With the meters, the stops and the limits on power as they go on after the horizon. */
    public Terms throughLaterDays() {
        return later == null
                ? this
                : new Terms(
                        later.meters(),
                        new PlanRules(
                                later.stops(),
                                rules.isolations(),
                                rules.allowances(),
                                rules.turnovers(),
                                later.powerCaps()),
                        later,
                        freeboard);
    }
}
