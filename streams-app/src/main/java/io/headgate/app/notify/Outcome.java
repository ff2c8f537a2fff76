package io.headgate.app.notify;

import java.time.Duration;

/** What became of one message. */
sealed interface Outcome {
    record Delivered() implements Outcome {}

    /**
     * The message must be sent again.
     *
     * @param problem the cause and the remedy, with no part of the URL or of the answer's body
     * @param retryAfter the wait that the receiver asked for, or zero
     * @param tooLarge whether the receiver refused the message for its size
     */
    record Failed(String problem, Duration retryAfter, boolean tooLarge) implements Outcome {
        Failed(String problem) {
            this(problem, Duration.ZERO, false);
        }
    }
}
