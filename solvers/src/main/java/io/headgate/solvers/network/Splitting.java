package io.headgate.solvers.network;

/** A method that iterates between the tree sweep and the limits. */
interface Splitting {
    void iterate();

    /** Called between batches of iterations, for a method that tunes itself. */
    void adapt();

    /** Makes the following iterations record their residuals. */
    void measureInto(Residuals into);

    /** The multipliers after the last iteration. */
    Duals duals();

    /** The flows after the last iteration, as a field. They need not meet every constraint yet. */
    double[][][] flows();

    /** Copies out the root's part of {@link #flows}. */
    default double[] firstFlows(Blocks tree, double[] into) {
        return tree.read(flows(), 0, into);
    }
}
