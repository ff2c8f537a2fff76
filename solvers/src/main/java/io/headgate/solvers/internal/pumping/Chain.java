package io.headgate.solvers.internal.pumping;

import java.util.Comparator;
import java.util.SplittableRandom;

/** One line of search, with all that it needs to run on a thread of its own. Temperatures and weights are in money. */
final class Chain {
    /** After so many moves, the temperature and the weight are set anew. */
    private static final int BATCH = 32;
    /** Each batch moves the weight on breaches by one of these. It falls faster, because the best schedules are found from outside the limits. */
    private static final double AFTER_BREACH = 1.05;

    private static final double AFTER_HOLDING = 0.82;
    /** The bounds on that weight, as multiples of the usual cost. */
    private static final double LEAST_PENALTY = 0.01;

    private static final double GREATEST_PENALTY = 1_000;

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
    void followSimulation(int simulations, Ramp temperature) {
        annealer.tieDown(0);
        for (int done = 0; done < simulations; done += BATCH) {
            double heat = temperature.at((double) done / simulations);
            for (int move = done; move < Math.min(simulations, done + BATCH); move++) {
                if (annealer.step(judge, heat, weight)
                        && (judge.breach() < best.breach() || judge.cost() < best.cost())) {
                    note(judge.verdict(annealer.schedule));
                }
            }
            double penalty = weight / layout.usualCost * (judge.breach() > 0 ? AFTER_BREACH : AFTER_HOLDING);
            weight = layout.usualCost
                    * Math.max(LEAST_PENALTY, Math.min(penalty, Math.min(GREATEST_PENALTY, layout.problem.penalty())));
        }
        note(judge.verdict(annealer.schedule));
    }
}
