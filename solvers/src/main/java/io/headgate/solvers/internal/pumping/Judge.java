package io.headgate.solvers.internal.pumping;

/** Scores changes to a schedule. It remembers the schedule that was last accepted, so that it need only look at what differs. */
interface Judge {
    /** Returns false as soon as it is clear that cost + weight·breach is above the ceiling. */
    boolean tryOut(Schedule candidate, Change change, double weight, double ceiling);

    /** The candidate that was last tried out becomes the schedule. */
    void accept();

    /** Of the accepted schedule, without its starts. */
    double cost();

    double breach();
}
