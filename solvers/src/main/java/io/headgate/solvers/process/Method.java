package io.headgate.solvers.process;

import java.util.Map;

/** How to look for the optimum. */
public sealed interface Method {
    /** The default, which needs no tuning. It stops when under {@code tolerance} of the cost is left to gain. */
    record Regression(double tolerance) implements Method {
        public static final Regression USUAL = new Regression(2e-4);
    }

    /** Estimate, then optimise the model. It ends where the model's slopes, not the plant's, vanish. */
    record TwoStep(Iteration iteration) implements Method {}

    /**
     * Roberts's method: two-step, with modifiers that correct the cost's gradient by the difference between the plant's
     * slopes and the model's.
     */
    record ModifiedTwoStep(Iteration iteration) implements Method {}

    /** Chen and Roberts's method: a direct search over those modifiers, which needs no slopes and very many moves. */
    record TwoLevel(Iteration iteration) implements Method {}

    /**
     * The thesis's family, in which each unit is optimised on its own and prices coordinate them.
     *
     * @param rho the weight of the variable augmentation
     * @param r the weight of the constraint augmentation
     * @param priceGain the thesis's ε_p
     * @param firstPrices by input; zero where none is given
     * @param dynamicAccuracy whether inner loops stop at half the interconnections' present imbalance, not at the tolerance
     */
    record Isope(
            Augmentation augmentation,
            Loop loop,
            Feedback feedback,
            Iteration iteration,
            double rho,
            double r,
            double priceGain,
            boolean dynamicAccuracy,
            Map<String, Double> firstPrices)
            implements Method {}

    /**
     * What the thesis's methods share.
     *
     * @param gain its ε: the share of each step that is taken
     * @param tolerance on the length of the coordinating equations' residual
     * @param probeSize as a share of each set-point's scale
     * @param modifierFilter the share of its last value that a modifier keeps, against noise
     */
    record Iteration(double gain, double tolerance, double probeSize, double modifierFilter) {}

    enum Augmentation {
        NONE,
        VARIABLE,
        CONSTRAINT,
        BOTH
    }

    enum Loop {
        /** Set-points and prices move together. */
        SINGLE,
        /** Set-points converge on the plant for each price. */
        SYSTEM_BASED,
        /** Prices converge on the model for each plant move. */
        MODEL_BASED
    }

    enum Feedback {
        /** The inputs' values are iterated too: the thesis's AISOPE2. */
        OUTPUT,
        /** They are measured: AISOPE1. */
        INPUT_OUTPUT
    }
}
