package io.headgate.app.console;

/** A request that will not be served, with its HTTP status. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final int status;

    /** How long the client should wait, if the status asks it to try again. */
    final int waitSeconds;

    Refusal(int status, String message) {
        this(status, message, 1);
    }

    Refusal(int status, String message, int waitSeconds) {
        super(message, null, false, false);
        this.status = status;
        this.waitSeconds = waitSeconds;
    }

    static Refusal starting() {
        return new Refusal(503, "Headgate is starting. Wait, and send it again.");
    }
}
