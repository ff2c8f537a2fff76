package io.headgate.solvers.internal.hydraulics;

/** What a device is doing. */
enum LinkStatus {
    /** It was told to close. */
    SHUT,
    /** It has closed against a flow that would run backwards. */
    CHECKED,
    /** It is stopped for now by a full or an empty tank, or it is a pump that faces more head than it can add. */
    HELD,
    OPEN,
    /** It is a valve that holds its pressure or its flow. */
    ACTIVE;

    boolean isClosed() {
        return this != OPEN && this != ACTIVE;
    }
}
