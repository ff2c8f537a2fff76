package io.headgate.solvers.internal.hydraulics;

import java.util.List;
import java.util.stream.Stream;

/** Actions with several conditions. Where rules disagree about a link, the highest priority wins, and then the first rule. */
public record Rule(List<Premise> premises, List<Action> then, List<Action> otherwise, double priority) {
    /** What a premise looks at. */
    public enum Variable {
        ELAPSED_TIME,
        TIME_OF_DAY,
        TOTAL_DEMAND,
        /** A junction's demand, or what flows into a tank or a reservoir. */
        DEMAND,
        HEAD,
        TIME_TO_FILL,
        TIME_TO_DRAIN,
        /** Whichever way it goes. */
        FLOW,
        SETTING,
        /** One of {@link #CLOSED}, {@link #OPEN} and {@link #ACTIVE}. */
        STATUS;

        boolean isOfNode() {
            return this == DEMAND || this == HEAD || this == TIME_TO_FILL || this == TIME_TO_DRAIN;
        }

        boolean isOfLink() {
            return this == FLOW || this == SETTING || this == STATUS;
        }
    }

    public static final double CLOSED = 0;
    public static final double OPEN = 1;
    public static final double ACTIVE = 2;

    public enum Relation {
        EQUAL,
        UNEQUAL,
        BELOW,
        AT_MOST,
        ABOVE,
        AT_LEAST
    }

    /**
     * A condition.
     *
     * @param alternative whether it is joined to the one before by "or", which binds more tightly than "and"
     * @param subject the node or the link, if the variable has one
     * @param tolerance within which two values are equal
     */
    public record Premise(
            boolean alternative, Variable variable, int subject, Relation relation, double value, double tolerance) {}

    public Stream<Action> actions() {
        return Stream.concat(then.stream(), otherwise.stream());
    }
}
