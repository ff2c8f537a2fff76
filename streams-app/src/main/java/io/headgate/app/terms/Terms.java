package io.headgate.app.terms;

import java.util.List;

/** What a plan must answer to besides prices and tanks, key for key as a case has it under {@code inputs.terms}. */
public record Terms(List<MeterOutlook> meters, PlanRules rules) {
    public static final Terms NONE = new Terms(List.of(), PlanRules.NONE);

    public boolean none() {
        return equals(NONE);
    }
}
