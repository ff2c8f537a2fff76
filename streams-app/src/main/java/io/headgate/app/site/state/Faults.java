package io.headgate.app.site.state;

import io.headgate.schemas.Severity;

/** Keeps a fault in a kind's code from costing the site more than the work that failed. */
public final class Faults {
    private Faults() {}

    /** If the work throws, it is undone, and an alert that opens with {@code failure} says so. */
    public static void guarding(Moment moment, String failure, Runnable work) {
        moment.transaction()
                .attempt(
                        () -> {
                            work.run();
                            return true;
                        },
                        fault -> {
                            moment.alerts().notice("internal-error", "", Severity.WARNING, failure + ": " + fault);
                            return false;
                        });
    }
}
