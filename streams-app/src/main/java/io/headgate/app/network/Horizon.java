package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.terms.Span;
import java.time.Duration;
import java.time.Instant;

/** The time that a plan covers. */
record Horizon(TimeSpan time) {
    /** Long enough for any plan, and short enough for minutes to be added up as ints. */
    private static final double FURTHEST_MINUTES = 1e8;

    static Horizon of(SiteContext context, int steps) {
        return new Horizon(new TimeSpan(
                context.time(), context.time().plus(context.settings().cycle().multipliedBy(steps))));
    }

    /** To the nearest minutes, so that days which follow each other neither overlap nor part. */
    Span span(TimeSpan other) {
        return new Span((int) Math.round(minutes(other.from())), (int) Math.round(minutes(other.until())));
    }

    /** In whole minutes that leave none of it out. */
    Span around(TimeSpan other) {
        return new Span((int) Math.floor(minutes(other.from())), (int) Math.ceil(minutes(other.until())));
    }

    private double minutes(Instant other) {
        double minutes = Duration.between(time.from(), other).toMillis() / 60_000.0;
        return Math.max(-FURTHEST_MINUTES, Math.min(FURTHEST_MINUTES, minutes));
    }

    /** The share that the plan covers of what is still to come of a day. */
    double shareOfRest(TimeSpan day) {
        return day.within(time).hours()
                / day.within(new TimeSpan(time.from(), day.until())).hours();
    }
}
