package io.headgate.app.backtest;

import io.headgate.app.recording.History;
import io.headgate.app.recording.Timeline;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.loop.Event;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveResult;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;

/** Gives a site that ran live its inputs again, in the order and at the times at which they reached it. */
final class ArrivalReplay {
    private final Contender contender;
    private final SiteSettings settings;
    private final Timeline arrived;
    private final Driver driver;
    private final boolean asItRan;
    private boolean resultsRecorded;
    private boolean finished;

    /** If {@code asItRan}, the site follows the recorded edits of its file. */
    ArrivalReplay(
            Contender contender,
            SiteKinds kinds,
            History history,
            Instant end,
            boolean asItRan,
            Consumer<SpecificRecord> outputs) {
        this.contender = contender;
        this.asItRan = asItRan;
        settings = contender.site().settings();
        arrived = history.announcements().arrived();
        driver = new Driver(kinds, settings.id(), false, output -> {
            finished |= output instanceof KpiReport report && report.getTime().isAfter(end);
            outputs.accept(output);
        });
    }

    void run(SiteClock clock) {
        Instant wall = arrived.times().time(0);
        Optional<SiteDefinition> first = IntStream.range(
                        0, Math.min(arrived.times().size(), 10_000))
                .mapToObj(arrived::get)
                .filter(SiteDefinition.class::isInstance)
                .map(SiteDefinition.class::cast)
                .findFirst();
        // Site files and solve results are both on the internal topic, or neither is.
        resultsRecorded = asItRan && first.isPresent();
        driver.step(new Event.Received(first.filter(any -> asItRan).orElse(contender.definition(clock)), wall, true));
        for (int at = 0; at < arrived.times().size() && !finished; at++) {
            Instant time = arrived.times().time(at);
            for (wall = nextTick(wall); wall.isBefore(time); wall = nextTick(wall)) {
                answerIfDue(wall);
                driver.step(new Event.Tick(wall));
                answerIfDue(wall);
            }
            wall = time;
            SpecificRecord record = arrived.get(at);
            if (record instanceof SolveResult result) {
                if (driver.openRequest()
                        .filter(open -> open.getDecisionId() <= result.getDecisionId())
                        .isPresent()) {
                    driver.answer(time);
                }
            } else if (asItRan || !(record instanceof SiteDefinition)) {
                driver.step(new Event.Received(record, time, false));
            }
            answerIfDue(time);
        }
        driver.answerAll(wall);
    }

    /** An answer comes when the live one did, so that what arrived during the solve has the same effect. */
    private void answerIfDue(Instant wall) {
        if (!resultsRecorded
                || driver.openRequest()
                        .filter(open -> nextTick(wall).isAfter(open.getDeadline()))
                        .isPresent()) {
            driver.answerAll(wall);
        }
    }

    /** Live sites tick each second, but only the end of a grace period needs more than the minute. */
    private Instant nextTick(Instant wall) {
        Instant minute = wall.truncatedTo(ChronoUnit.MINUTES).plus(1, ChronoUnit.MINUTES);
        Instant outOfPatience = settings.cycleStart(wall).plus(settings.grace());
        return outOfPatience.isAfter(wall) && outOfPatience.isBefore(minute) ? outOfPatience : minute;
    }
}
