package io.headgate.app.console;

import io.headgate.solvers.Wording;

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

    static Refusal noSuchSite(String site) {
        return new Refusal(404, "There is no site " + Wording.quote(site) + ". See /api/sites.");
    }

    static Refusal starting() {
        return new Refusal(503, "Headgate is starting. Wait, and send it again.");
    }
}
