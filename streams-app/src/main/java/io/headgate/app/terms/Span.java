package io.headgate.app.terms;

/** A stretch of a plan, in minutes from its start. It may have begun before the plan, and may end after it. */
public record Span(int from, int to) {
    public int minutesWithin(int start, int end) {
        return Math.max(0, Math.min(to, end) - Math.max(from, start));
    }
}
