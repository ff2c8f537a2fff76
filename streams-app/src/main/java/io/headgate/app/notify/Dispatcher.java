package io.headgate.app.notify;

import io.headgate.schemas.Alert;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides when the outbox's alerts are sent: gathered into few messages, and again after a failure. */
final class Dispatcher {
    /** Sites that fail together raise their alerts within moments, and should share a message. */
    static final Duration GATHERING = Duration.ofSeconds(2);

    static final Duration BETWEEN_MESSAGES = Duration.ofSeconds(30);
    static final int MOST_IN_A_MESSAGE = 500;

    private static final Duration FIRST_BACK_OFF = Duration.ofSeconds(2);
    private static final Duration LONGEST_BACK_OFF = Duration.ofMinutes(5);
    private static final Duration LONGEST_RETRY_AFTER = Duration.ofMinutes(15);
    private static final Logger LOG = LoggerFactory.getLogger(Dispatcher.class);

    private final Outbox outbox;
    private final Function<String, Outcome> receiver;
    private final InstantSource clock;
    private int mostInAMessage = MOST_IN_A_MESSAGE;
    private Duration backOff = Duration.ZERO;
    private Instant notBefore = Instant.MIN;
    private @Nullable Instant gatheringSince;

    Dispatcher(Outbox outbox, Function<String, Outcome> receiver, InstantSource clock) {
        this.outbox = outbox;
        this.receiver = receiver;
        this.clock = clock;
    }

    /** Sends one message, if one is due. Returns whether one was delivered. */
    boolean sendIfDue() {
        Instant now = clock.instant();
        outbox.settle(now);
        if (outbox.waitingCount() == 0) {
            gatheringSince = null;
            backOff = Duration.ZERO;
            return false;
        }
        if (gatheringSince == null) {
            gatheringSince = now;
        }
        if (now.isBefore(notBefore) || now.isBefore(gatheringSince.plus(GATHERING))) {
            return false;
        }
        List<Alert> alerts = outbox.first(mostInAMessage);
        if (receiver.apply(Message.json(alerts, outbox.waitingCount() - alerts.size()))
                instanceof Outcome.Failed failed) {
            retryLater(failed, alerts.size());
            return false;
        }
        if (isFailing()) {
            LOG.info("The webhook takes alerts again.");
        }
        outbox.delivered(alerts.size());
        backOff = Duration.ZERO;
        notBefore = clock.instant().plus(BETWEEN_MESSAGES);
        return true;
    }

    private void retryLater(Outcome.Failed failed, int alerts) {
        if (failed.tooLarge()) {
            mostInAMessage = Math.max(1, alerts / 2);
        }
        backOff = isFailing() ? shorter(backOff.multipliedBy(2), LONGEST_BACK_OFF) : FIRST_BACK_OFF;
        Duration wait = Collections.max(List.of(backOff, shorter(failed.retryAfter(), LONGEST_RETRY_AFTER)));
        notBefore = clock.instant().plus(wait);
        LOG.warn(
                "The webhook {} Alerts waiting: {}. The next try is in {} s.",
                failed.problem(),
                outbox.waitingCount(),
                wait.toSeconds());
    }

    private static Duration shorter(Duration one, Duration other) {
        return one.compareTo(other) < 0 ? one : other;
    }

    /** Whether alerts wait because the last try failed. */
    boolean isFailing() {
        return !backOff.isZero();
    }
}
