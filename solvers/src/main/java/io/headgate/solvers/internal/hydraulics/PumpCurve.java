package io.headgate.solvers.internal.hydraulics;

import java.util.stream.IntStream;

/** The head that a pump adds at full speed, by flow. At a speed s it adds s²·head(flow / s). */
public sealed interface PumpCurve {
    /** It goes on rising for a flow that runs backwards, which the status rules then stop. */
    double head(double flow);

    /** How steeply the head falls as the flow grows. It is never negative. */
    double fall(double flow);

    /** Against more head than this, the pump delivers nothing. */
    double shutOffHead();

    /** A flow near the middle of its range. */
    double designFlow();

    /**
     * One point, or three of which the first has no flow, give a smooth curve. Any others are joined by straight lines.
     *
     * @throws IllegalArgumentException if the head does not fall as the flow grows
     */
    static PumpCurve through(Curve points) {
        double[] flows = points.x();
        double[] heads = points.y();
        if (flows.length == 1) {
            // A third more head at no flow, and none at twice the flow, with the third rounded as EPANET has it.
            return through(new Curve(
                    new double[] {0, flows[0], 2 * flows[0]}, new double[] {1.33334 * heads[0], heads[0], 0}));
        }
        if (!(heads[0] > 0)
                || IntStream.range(1, flows.length)
                        .anyMatch(i -> !(heads[i] < heads[i - 1] && flows[i] > flows[i - 1]))) {
            throw new IllegalArgumentException("its head does not fall as its flow grows");
        }
        return flows.length == 3 && flows[0] == 0 ? new Smooth(points) : new Segments(points);
    }

    /** The head is shutOff − coefficient·flowⁿ. */
    final class Smooth implements PumpCurve {
        private final double shutOff;
        private final double designFlow;
        private final double exponent;
        private final double coefficient;
        private final PowerLaw belowExponent;

        private Smooth(Curve points) {
            shutOff = points.y()[0];
            designFlow = points.x()[1];
            exponent = StrictMath.log((shutOff - points.y()[2]) / (shutOff - points.y()[1]))
                    / StrictMath.log(points.x()[2] / designFlow);
            coefficient = (shutOff - points.y()[1]) / designFlow;
            belowExponent = new PowerLaw(exponent - 1);
        }

        @Override
        public double head(double flow) {
            return shutOff - fall(flow) * flow / exponent;
        }

        @Override
        public double fall(double flow) {
            return exponent * coefficient * belowExponent.of(Math.abs(flow) / designFlow);
        }

        @Override
        public double shutOffHead() {
            return shutOff;
        }

        @Override
        public double designFlow() {
            return designFlow;
        }
    }

    record Segments(Curve points) implements PumpCurve {
        @Override
        public double head(double flow) {
            return points.extendedAt(flow);
        }

        @Override
        public double fall(double flow) {
            return -points.slopeAt(flow);
        }

        @Override
        public double shutOffHead() {
            return points.y()[0];
        }

        @Override
        public double designFlow() {
            return points.x()[points.x().length / 2];
        }
    }

    /** A pump that gives the water the same power at any flow. */
    record ConstantPower(double kilowatts) implements PumpCurve {
        private static final double USUAL_HEAD = 50;
        /** Its head has no limit as its flow vanishes, so above this head the curve goes on as a straight line. */
        private static final double GREATEST_HEAD = 5_000;

        @Override
        public double head(double flow) {
            double least = flowAt(GREATEST_HEAD);
            return flow > least ? flowAt(1) / flow : GREATEST_HEAD * (2 - flow / least);
        }

        @Override
        public double fall(double flow) {
            double counted = Math.max(flow, flowAt(GREATEST_HEAD));
            return flowAt(1) / (counted * counted);
        }

        @Override
        public double shutOffHead() {
            return Double.POSITIVE_INFINITY;
        }

        @Override
        public double designFlow() {
            return flowAt(USUAL_HEAD);
        }

        public double flowAt(double head) {
            return kilowatts / (Feet.KILOWATTS_TO_LIFT * head);
        }
    }
}
