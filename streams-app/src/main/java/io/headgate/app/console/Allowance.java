package io.headgate.app.console;

/** A bucket of requests or records that refills. */
final class Allowance {
    private final int perSecond;
    private final int most;
    private final String counted;
    private double left;
    private long filledAt = System.nanoTime();

    Allowance(int perSecond, int most, String counted) {
        this.perSecond = perSecond;
        this.most = most;
        this.counted = counted;
        left = most;
    }

    synchronized void take(int count) {
        long now = System.nanoTime();
        left = Math.min(most, left + perSecond * ((now - filledAt) / 1e9));
        filledAt = now;
        if (left < count) {
            throw new Refusal(
                    429,
                    "There are more than " + perSecond + " " + counted + " a second. Wait, and send it again.",
                    (int) Math.ceil((count - left) / perSecond));
        }
        left -= count;
    }
}
