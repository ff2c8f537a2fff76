package io.headgate.solvers.internal.pumping;

import java.util.Comparator;
import java.util.SplittableRandom;

/** One line of search, with all that it needs to run on a thread of its own. Temperatures and weights are in money. */
final class Chain {
    /** After so many moves, the temperature and the weight are set anew. */
    private static final int BATCH = 32;
    /** Each batch moves the weight on breaches by this factor: up while the schedule breaks a limit, and down while it holds. */
    private static final double WEIGHT_STEP = Tune.d("ws", 1.05);

    final SimulatedJudge judge;
    /** Where it is now, and the best that it has simulated. */
    Verdict current;

    Verdict best;
    double weight;

    private final Layout layout;
    private final Annealer annealer;
    private final Comparator<Verdict> ranking;

    Chain(Layout layout, SplittableRandom random, Verdict start) {
        this.layout = layout;
        judge = new SimulatedJudge(layout);
        annealer = new Annealer(layout, random);
        ranking = layout.ranking();
        current = start;
        best = start;
        weight = layout.usualCost;
    }

    void moveTo(Schedule schedule) {
        annealer.startFrom(schedule);
        note(judge.judge(schedule));
    }

    private void note(Verdict verdict) {
        current = verdict;
        best = ranking.compare(verdict, best) < 0 ? verdict : best;
    }

    /** Anneals on the estimate, and then simulates where that has led. */
    void followEstimate(
            PeriodResponse[] responses, int moves, Ramp temperature, Ramp weights, double pull, double margin) {
        annealer.tieDown(pull);
        EstimatedJudge estimate = new EstimatedJudge(layout, responses, judge, annealer.schedule, margin);
        for (int done = 0; done < moves; done += BATCH) {
            double heat = temperature.at((double) done / moves);
            double stiffness = weights.at((double) done / moves);
            for (int move = 0; move < BATCH; move++) {
                annealer.step(estimate, heat, stiffness);
            }
        }
        note(judge.judge(annealer.schedule));
    }

    /** Anneals on simulations. The weight on breaches keeps it near the limits, and on both sides of them. */
    void followSimulation(int simulations, Ramp temperature, double greatestWeight) {
        annealer.tieDown(0);
        for (int done = 0; done < simulations; done += BATCH) {
            double heat = temperature.at((double) done / simulations);
            for (int move = done; move < Math.min(simulations, done + BATCH); move++) {
                if (annealer.step(judge, heat, weight)
                        && (judge.breach() < best.breach() || judge.cost() < best.cost())) {
                    note(judge.verdict(annealer.schedule));
                }
            }
            weight = Math.max(
                    Tune.d("wmin", 0.01) * layout.usualCost,
                    Math.min(
                            greatestWeight,
                            judge.breach() > 0
                                    ? weight * WEIGHT_STEP
                                    : weight / StrictMath.pow(WEIGHT_STEP, Tune.d("wr", 4))));
        }
        note(judge.verdict(annealer.schedule));
    }
}
