package io.headgate.solvers.internal.hydraulics;

/**
 * An action with one condition.
 *
 * @param node whose head is watched, if the trigger is a head
 * @param value a head, or a time in seconds
 */
public record Control(Action action, Trigger trigger, int node, double value) {
    public enum Trigger {
        HEAD_BELOW,
        HEAD_ABOVE,
        ELAPSED_TIME,
        TIME_OF_DAY
    }

    public boolean watchesHead() {
        return trigger == Trigger.HEAD_BELOW || trigger == Trigger.HEAD_ABOVE;
    }
}
