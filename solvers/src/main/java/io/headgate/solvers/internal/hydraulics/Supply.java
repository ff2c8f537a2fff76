package io.headgate.solvers.internal.hydraulics;

/** Whether a node is joined to water, and so whether its head means anything. */
public enum Supply {
    JOINED,
    /** Closed links surround it, and nothing draws there. Its head lies between those beyond them, and is a guess. */
    SHUT_IN,
    /** No tank or reservoir can give what is drawn there, or take what enters. It has no head. */
    CUT_OFF
}
