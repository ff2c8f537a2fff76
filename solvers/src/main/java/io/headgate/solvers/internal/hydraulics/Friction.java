package io.headgate.solvers.internal.hydraulics;

import java.util.List;

/** The head that each pipe loses to friction and to its fittings, and the slope of that loss, at the flow last given. */
final class Friction {
    private static final double HAZEN_WILLIAMS_EXPONENT = 1.852;
    private static final PowerLaw HAZEN_WILLIAMS = new PowerLaw(HAZEN_WILLIAMS_EXPONENT - 1);
    private static final PowerLaw SWAMEE_JAIN = new PowerLaw(-0.9);
    private static final double LAMINAR_BELOW = 2_000;
    private static final double TURBULENT_ABOVE = 4_000;

    final double[] loss;
    final double[] gradient;

    private final HydraulicModel.HeadLoss formula;
    private final double[] resistance;
    private final double[] minorResistance;
    private final double[] reynoldsPerFlow;
    private final double[] relativeRoughness;
    /** The slope of the friction factor by the Reynolds number, where the factor was last taken. */
    private double factorSlope;

    /** Every pipe loses {@code scale} times the head to friction that the model gives it. */
    Friction(List<HydraulicLink.Pipe> pipes, HydraulicModel.Options options, double scale) {
        formula = options.headLoss();
        resistance = pipes.stream()
                .mapToDouble(pipe -> scale * resistance(pipe, formula))
                .toArray();
        minorResistance = pipes.stream()
                .mapToDouble(pipe -> Feet.minorResistance(pipe.minorLoss(), pipe.diameter()))
                .toArray();
        reynoldsPerFlow = pipes.stream()
                .mapToDouble(pipe -> 4 / (Math.PI * pipe.diameter() * options.viscosity()))
                .toArray();
        relativeRoughness = pipes.stream()
                .mapToDouble(pipe -> pipe.roughness() / pipe.diameter())
                .toArray();
        loss = new double[pipes.size()];
        gradient = new double[pipes.size()];
    }

    /** The loss at 1 m³/s, which for Darcy and Weisbach's formula is still to be multiplied by the friction factor. */
    private static double resistance(HydraulicLink.Pipe pipe, HydraulicModel.HeadLoss formula) {
        double feet = pipe.diameter() / Feet.FOOT;
        double area = Math.PI / 4 * pipe.diameter() * pipe.diameter();
        return pipe.length()
                * switch (formula) {
                    case HAZEN_WILLIAMS ->
                        4.727
                                / (StrictMath.pow(pipe.roughness() * Feet.CUBIC_FOOT, HAZEN_WILLIAMS_EXPONENT)
                                        * StrictMath.pow(feet, 4.871));
                    case DARCY_WEISBACH -> 1 / (2 * Feet.GRAVITY * pipe.diameter() * area * area);
                    case CHEZY_MANNING ->
                        StrictMath.pow(pipe.roughness() / (1.49 * Feet.FOOT * area), 2)
                                * StrictMath.pow(feet / 4, -1.333);
                };
    }

    void evaluate(int pipe, double flow) {
        double size = Math.abs(flow);
        double lossPerFlow;
        double slope;
        if (formula == HydraulicModel.HeadLoss.HAZEN_WILLIAMS) {
            lossPerFlow = resistance[pipe] * HAZEN_WILLIAMS.of(size);
            slope = HAZEN_WILLIAMS_EXPONENT * lossPerFlow;
        } else if (formula == HydraulicModel.HeadLoss.CHEZY_MANNING) {
            lossPerFlow = resistance[pipe] * size;
            slope = 2 * lossPerFlow;
        } else if (size * reynoldsPerFlow[pipe] <= LAMINAR_BELOW) {
            lossPerFlow = resistance[pipe] * 64 / reynoldsPerFlow[pipe];
            slope = lossPerFlow;
        } else {
            double reynolds = size * reynoldsPerFlow[pipe];
            lossPerFlow = resistance[pipe] * size * frictionFactor(reynolds, relativeRoughness[pipe]);
            slope = 2 * lossPerFlow + resistance[pipe] * size * reynolds * factorSlope;
        }
        if (slope < Feet.LEAST_GRADIENT) {
            slope = Feet.LEAST_GRADIENT;
            lossPerFlow = slope;
        }
        double minor = minorResistance[pipe] * size;
        loss[pipe] = (lossPerFlow + minor) * flow;
        gradient[pipe] = slope + 2 * minor;
    }

    /** Swamee and Jain's formula. Between laminar and turbulent flow, Dunlop's cubic meets both in value and in slope. */
    private double frictionFactor(double reynolds, double roughness) {
        double turbulent = Math.max(reynolds, TURBULENT_ABOVE);
        double viscous = 5.74 * SWAMEE_JAIN.of(turbulent);
        double sum = roughness / 3.7 + viscous;
        double logarithm = StrictMath.log(sum);
        double factor = 1.3254745276195998 / (logarithm * logarithm);
        factorSlope = 1.8 * factor * viscous / (logarithm * sum * turbulent);
        if (reynolds >= TURBULENT_ABOVE) {
            return factor;
        }
        double width = TURBULENT_ABOVE - LAMINAR_BELOW;
        double laminar = 64 / LAMINAR_BELOW;
        double linear = -laminar * width / LAMINAR_BELOW;
        double quadratic = 3 * (factor - laminar) - 2 * linear - factorSlope * width;
        double cubic = factor - laminar - linear - quadratic;
        double t = (reynolds - LAMINAR_BELOW) / width;
        factorSlope = (linear + t * (2 * quadratic + 3 * t * cubic)) / width;
        return laminar + t * (linear + t * (quadratic + t * cubic));
    }
}
