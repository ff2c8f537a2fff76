package io.headgate.app.backtest;

import io.headgate.app.recording.History;
import io.headgate.app.recording.Series;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.Actuator;
import io.headgate.schemas.SetPoint;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Compares the set-points of a replay with those that were published live. */
final class LiveAgreement {
    /** A decision in mid-cycle is dated to the millisecond, which a replay does not repeat. */
    private static final Duration SLACK = Duration.ofSeconds(5);

    /** Two set-points are the same within this share of their actuator's range. */
    private static final double SAME = 1e-3;

    private final Site site;
    private final History history;
    private final Period period;
    private final Map<String, Series.Writer> replayed = new HashMap<>();

    LiveAgreement(Site site, History history, Period period) {
        this.site = site;
        this.history = history;
        this.period = period;
    }

    void add(SetPoint setPoint) {
        replayed.computeIfAbsent(setPoint.getAsset(), asset -> history.scratch().series())
                .add(setPoint.getValidFrom(), setPoint.getValue());
    }

    Outcome.Agreement result() {
        long count = 0;
        long same = 0;
        double largest = 0;
        for (Actuator actuator : site.actuators()) {
            Series live = history.announcements().setPoints().getOrDefault(actuator.id(), Series.EMPTY);
            Series again = Optional.ofNullable(replayed.get(actuator.id()))
                    .map(Series.Writer::finish)
                    .orElse(Series.EMPTY);
            for (int i = 0; i < live.size(); i++) {
                Instant time = live.time(i).plus(SLACK);
                if (period.holds(live.time(i)) && live.upTo(time) == i + 1) {
                    int at = again.upTo(time) - 1;
                    double difference = at < 0
                            ? 1
                            : Math.abs(again.value(at) - live.value(i))
                                    / Math.max(Double.MIN_NORMAL, actuator.max() - actuator.min());
                    count++;
                    same += difference <= SAME ? 1 : 0;
                    largest = Math.max(largest, difference);
                }
            }
        }
        return new Outcome.Agreement(count, same, largest);
    }
}
