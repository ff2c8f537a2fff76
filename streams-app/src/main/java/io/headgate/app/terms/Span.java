package io.headgate.app.terms;

import java.util.ArrayList;
import java.util.List;

/** A stretch of a plan, in minutes from its start. It may have begun before the plan, and may end after it. */
public record Span(int from, int to) {
    public int minutesWithin(int start, int end) {
        return Math.max(0, Math.min(to, end) - Math.max(from, start));
    }

    /** Takes spans in order, and makes neighbours one. */
    public static List<Span> joined(List<Span> spans) {
        List<Span> joined = new ArrayList<>();
        for (Span span : spans) {
            boolean follows = !joined.isEmpty() && joined.get(joined.size() - 1).to() == span.from();
            joined.add(new Span(follows ? joined.remove(joined.size() - 1).from() : span.from(), span.to()));
        }
        return joined;
    }
}
