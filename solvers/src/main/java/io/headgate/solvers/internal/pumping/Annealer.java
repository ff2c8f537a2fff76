package io.headgate.solvers.internal.pumping;

import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;

/** One chain of simulated annealing. It never leaves the schedules that keep the rules on switching. */
final class Annealer {
    /** So many moves in a row that break a rule on switching mean that hardly any schedule is allowed. */
    private static final int MAX_REFUSED = 200;

    final Schedule schedule;

    private final Layout layout;
    private final SplittableRandom random;
    private final Schedule candidate;
    private final Change change = new Change();
    private final Moves moves;
    private final Schedule anchor;
    private final BitSet differences = new BitSet();
    private double pull;

    Annealer(Layout layout, SplittableRandom random) {
        this.layout = layout;
        this.random = random;
        schedule = new Schedule(layout.levers.length, layout.grid.slots());
        candidate = schedule.copy();
        anchor = schedule.copy();
        moves = new Moves(layout, random, candidate, change);
    }

    void startFrom(Schedule start) {
        schedule.take(start);
        candidate.take(start);
    }

    /** Ties it to where it is now: a lever that differs from there in a share x of its slots costs pull·x². */
    void tieDown(double strength) {
        anchor.take(schedule);
        pull = strength;
    }

    /** Puts one allowed move to a judge that knows this chain's schedule, and returns whether it was accepted. */
    boolean step(Judge judge, double temperature, double weight) {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("The search was interrupted.");
        }
        for (int refused = 0; refused < MAX_REFUSED; refused++) {
            moves.make();
            if (isAllowed()) {
                double ceiling = judge.cost()
                        + weight * judge.breach()
                        - extraCost()
                        - temperature * StrictMath.log(1 - random.nextDouble());
                boolean accepted = judge.tryOut(candidate, change, weight, ceiling);
                if (accepted) {
                    judge.accept();
                }
                copyChanged(accepted ? candidate : schedule, accepted ? schedule : candidate);
                return accepted;
            }
            copyChanged(schedule, candidate);
        }
        return false;
    }

    private boolean isAllowed() {
        boolean differs = false;
        for (int i = 0; i < change.count; i++) {
            BitSet on = candidate.of(change.levers[i]);
            if (layout.levers[change.levers[i]].rules().faults(on, candidate.slots) > 0) {
                return false;
            }
            differs |= !on.equals(schedule.of(change.levers[i]));
        }
        return differs;
    }

    private double extraCost() {
        double extra = 0;
        for (int i = 0; i < change.count; i++) {
            extra += costOf(candidate, change.levers[i]) - costOf(schedule, change.levers[i]);
        }
        return extra;
    }

    /** What a judge does not count. */
    private double costOf(Schedule one, int lever) {
        double share = 0;
        if (pull > 0) {
            differences.clear();
            differences.or(one.of(lever));
            differences.xor(anchor.of(lever));
            share = (double) differences.cardinality() / one.slots;
        }
        return layout.startCost(one, lever) + pull * share * share;
    }

    private void copyChanged(Schedule from, Schedule to) {
        for (int i = 0; i < change.count; i++) {
            to.take(from, change.levers[i]);
        }
    }
}
