package io.headgate.solvers.network;

/**
 * Says when a plan is good enough. With the per-tank penalty, every size here comes from the problem, so a solve stops at
 * the same plan in any currency and unit. The Euclidean penalty keeps its released floors of 1, and so its answers.
 */
final class StoppingRule {
    /** An objective or a flow below this share of a typical one is judged as if it were that large. */
    private static final double FLOOR_SHARE = 0.01;

    /**
     * The share of the volume penalties that counts towards the allowed gap. A deficit that no plan can avoid may be
     * thousands of times the bill, and must not excuse wasted energy or another tank's reserve.
     */
    private static final double PENALTY_SHARE = 0.01;

    /** A gap seldom falls to a third from one check to the next. */
    private static final double FAR_OFF = 3;

    private final double tolerance;
    private final boolean perTank;
    private final double leastFlow;
    private final double leastObjective;
    private final double[] firstFlows;

    StoppingRule(TreeModel model, double tolerance) {
        this.tolerance = tolerance;
        perTank = model.perTank;
        leastFlow = perTank ? FLOOR_SHARE * model.typicalFlow() : 1;
        leastObjective = perTank ? leastFlow * model.typicalPrice() * model.stages : 1;
        firstFlows = model.problem.previousFlows().clone();
    }

    /** Compares the first flows with those of the last check, and remembers them for the next. */
    boolean hasSettled(double[] now) {
        double largestFlow = leastFlow;
        double largestMove = 0;
        for (int link = 0; link < now.length; link++) {
            largestFlow = Math.max(largestFlow, Math.abs(now[link]));
            largestMove = Math.max(largestMove, Math.abs(now[link] - firstFlows[link]));
            firstFlows[link] = now[link];
        }
        return largestMove <= tolerance * largestFlow / 2;
    }

    boolean isCloseEnough(Incumbent plan, double bound) {
        return isWithin(1, plan, bound);
    }

    /** Whether the gap is so wide that the next check would be wasted. */
    boolean isFarOff(Incumbent plan, double bound) {
        return perTank && !isWithin(FAR_OFF, plan, bound);
    }

    private boolean isWithin(double tolerances, Incumbent plan, double bound) {
        double size = Math.abs(plan.objective());
        if (perTank) {
            size = Math.min(size, Math.abs(plan.objective() - plan.penalties()) + PENALTY_SHARE * plan.penalties());
        }
        double allowed = tolerances * tolerance * Math.max(leastObjective, size);
        return Double.isFinite(allowed) && plan.objective() - bound <= allowed;
    }
}
