package io.headgate.app.site.state;

import io.headgate.app.site.layout.SiteSettings;
import java.time.Instant;

/** One site at one time, with the transaction that the event in hand writes to. It lives for that event. */
public class Moment {
    /** Earlier than any reading that is kept. */
    public static final Instant NEVER = Instant.parse("1800-01-01T00:00:00Z");

    private final StateTransaction transaction;
    private final SiteSettings settings;
    private final Instant time;
    private final boolean hasTime;
    private final Alerts alerts;

    protected Moment(StateTransaction transaction, SiteSettings settings, Instant time, boolean hasTime) {
        this.transaction = transaction;
        this.settings = settings;
        this.time = time;
        this.hasTime = hasTime;
        alerts = new Alerts(transaction, settings.id(), time);
    }

    /** For the parts of the control loop. A kind must not use it, and keeps its state through its context. */
    public final StateTransaction transaction() {
        return transaction;
    }

    public final SiteSettings settings() {
        return settings;
    }

    public final Instant time() {
        return time;
    }

    /** False until a site on a data clock has had a reading. The wall clock then stands in, to date alerts. */
    public final boolean hasTime() {
        return hasTime;
    }

    public final Alerts alerts() {
        return alerts;
    }
}
