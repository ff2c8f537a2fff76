package io.headgate.solvers.channel;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * Iterated local search. Each round moves a few neighbouring loads at random and lets those around them settle. The
 * best certified schedule is kept throughout, so the budget only decides how good it is. The random numbers are seeded.
 */
final class AnytimeSearch {
    /** How many loads settle after a perturbation. It keeps a round's cost from growing with the problem. */
    private static final int NEIGHBOURS = 24;

    /** The most loads moved at random in one round. More would undo what the search has found. */
    private static final int MOST_PERTURBED = 4;

    /** The walk may go to a schedule this much worse than the best, as a share of the moving loads' cost. */
    private static final double ACCEPTED_WORSENING = 0.05;

    /** While the limits are broken, a descent may look this many times worse than the present schedule and go on. */
    private static final double INFEASIBLE_CUTOFF_FACTOR = 1.5;

    /** A descent over every load costs many rounds, so it runs only this often. */
    private static final int ROUNDS_BETWEEN_FULL_DESCENTS = 50;

    /** A descent that comes back to the present schedule can still gain a little, so one in this many runs to its end. */
    private static final int ROUNDS_BETWEEN_WHOLE_RETURNS = 5;

    /** A load gets all of its rounds while at least one in this many leads somewhere else. */
    private static final double FULL_EFFORT = 2;

    /** Certifying costs several rounds, so it is not spent on a gain below this share of the cost. */
    private static final double LEAST_GAIN = 1e-6;

    /** A gain below this share of the cost waits for its certificate, since another will probably replace it. */
    private static final double SLIGHT_GAIN = 1e-4;

    /** If the first descent fails, it is tried again with each load moved by up to this share of its window. */
    private static final double STAGGER_SHARE = 0.05;

    /** Every load gets this share of the mean weight besides its own, so that any can be drawn. */
    private static final double BASE_WEIGHT_SHARE = 0.2;

    private final SchedulingProblem problem;
    private final Levels levels;
    private final Descent descent;
    private final int[] movable;
    private final SplittableRandom random = new SplittableRandom(0);

    /** By load: the rounds that it has been the centre of, and those of them that did not come back. */
    private final int[] tried;

    private final int[] strayed;

    private Descent.Result current;
    private Descent.Result best;

    /** The cheapest schedule whose certificate was put off. It matters only if it beats the best. */
    private Descent.Result waiting;

    private int rounds;
    private int firstFoundIn = -1;

    AnytimeSearch(SchedulingProblem problem, Levels levels, double[] start) {
        this.problem = problem;
        this.levels = levels;
        descent = new Descent(problem, levels);
        movable = problem.movable();
        tried = new int[start.length];
        strayed = new int[start.length];
        best = new Descent.Result(start, Double.POSITIVE_INFINITY, false);
        current = best;
        waiting = best;
        if (Levels.areMet(levels.set(start).peaks(0))) {
            offer(new Descent.Result(start, problem.cost(start), true));
        }
        offer(descent.from(start, movable, 0, Double.POSITIVE_INFINITY));
        if (!best.met() && movable.length > 1) {
            Descent.Result again = descent.from(staggered(start), movable, 0, Double.POSITIVE_INFINITY);
            if (again.met()) {
                offer(again);
            }
        }
    }

    /** Loads that start together sit on a ridge, where no slope parts them, so each is moved a little. */
    private double[] staggered(double[] start) {
        SplittableRandom offsets = new SplittableRandom(0);
        double[] shifts = start.clone();
        for (int index : movable) {
            Load load = problem.loads().get(index);
            shifts[index] = load.clamp(shifts[index] + STAGGER_SHARE * load.width() * offsets.nextDouble(-1, 1));
        }
        return shifts;
    }

    /** Runs more rounds, or fewer if the cost reaches {@code enough}. */
    void improve(int moreRounds, double enough) {
        for (int end = rounds + moreRounds;
                rounds < end && movable.length > 0 && !(best.met() && best.merit() <= enough); ) {
            rounds++;
            int centre = centre();
            if (isWorthTrying(centre)) {
                tryAround(centre);
            }
            if (rounds == end) {
                polish();
            } else if (movable.length > NEIGHBOURS && rounds % ROUNDS_BETWEEN_FULL_DESCENTS == 0) {
                // What was held still has had its neighbours move.
                Descent.Result whole = descent.from(current.shifts(), movable, 1, Double.POSITIVE_INFINITY);
                if (whole.beats(current)) {
                    offerOrPutOff(whole);
                }
            }
        }
    }

    /** Takes the cheapest schedule to the very bottom of its valley, with every load free. */
    private void polish() {
        Descent.Result cheapest = waiting.beats(best) ? waiting : best;
        Descent.Result polished = descent.patientlyFrom(cheapest.shifts(), movable);
        if (polished.beats(cheapest)) {
            offer(polished);
        }
        if (waiting.beats(best)) {
            offer(waiting);
        }
    }

    /** A load whose rounds have nearly all come back to where they began is passed over more and more often. */
    private boolean isWorthTrying(int centre) {
        return random.nextDouble() * (tried[centre] + 1) < FULL_EFFORT * (strayed[centre] + 1);
    }

    private void tryAround(int centre) {
        int[] moving = neighboursOf(centre);
        double share = Arrays.stream(moving)
                .mapToDouble(load -> problem.loads().get(load).cost().at(current.shifts()[load]))
                .sum();
        double cutoff = current.met()
                ? Math.max(current.merit(), best.merit() + ACCEPTED_WORSENING * share * random.nextDouble())
                : current.merit();
        boolean runsToItsEnd = !current.met() || rounds % ROUNDS_BETWEEN_WHOLE_RETURNS == 0;
        Descent.Result result = descent.from(
                perturbed(moving),
                moving,
                0,
                current.met() ? cutoff : INFEASIBLE_CUTOFF_FACTOR * cutoff,
                runsToItsEnd ? Optional.empty() : Optional.of(current.shifts()));
        tried[centre]++;
        strayed[centre] += current.met() && descent.endedAt(current.shifts()) ? 0 : 1;
        if (result.beats(new Descent.Result(current.shifts(), cutoff, current.met()))) {
            offerOrPutOff(result);
        }
    }

    /** Goes on from a certified schedule that was found by other means, if it is the best so far. */
    void adopt(double[] shifts) {
        Descent.Result result = new Descent.Result(shifts, problem.cost(shifts), true);
        if (result.beats(best)) {
            current = result;
            best = result;
            firstFoundIn = firstFoundIn < 0 ? rounds : firstFoundIn;
            offer(descent.from(shifts, movable, Descent.HARDEST_STAGE, Double.POSITIVE_INFINITY));
        }
    }

    private void offerOrPutOff(Descent.Result result) {
        if (best.met() && result.beats(best) && result.merit() > best.merit() * (1 - SLIGHT_GAIN)) {
            current = result;
            waiting = result.beats(waiting) ? result : waiting;
        } else {
            offer(result);
        }
    }

    private void offer(Descent.Result result) {
        boolean better = result.beats(best) && !(best.met() && result.merit() > best.merit() * (1 - LEAST_GAIN));
        if (better && result.met() && !levels.certify(result.shifts())) {
            return;
        }
        current = result;
        best = better ? result : best;
        firstFoundIn = firstFoundIn < 0 && best.met() ? rounds : firstFoundIn;
    }

    /** The load that most affects a breached limit, or else one drawn with a bias towards the costly. */
    private int centre() {
        List<Levels.Peak> breaches =
                current.met() ? List.of() : levels.set(current.shifts()).peaks(0);
        double[] weights = breaches.isEmpty()
                ? Arrays.stream(movable)
                        .mapToDouble(load ->
                                Math.sqrt(problem.loads().get(load).cost().at(current.shifts()[load])))
                        .toArray()
                : levels.gradient(breaches.get(random.nextInt(breaches.size())), movable);
        double floor = BASE_WEIGHT_SHARE
                        * Arrays.stream(weights).map(Math::abs).average().orElse(0)
                + Double.MIN_NORMAL;
        int chosen = 0;
        double total = 0;
        for (int i = 0; i < weights.length; i++) {
            double weight = Math.abs(weights[i]) + floor;
            total += weight;
            chosen = random.nextDouble() * total < weight ? i : chosen;
        }
        return movable[chosen];
    }

    /** The centre, then the loads whose edges are nearest to its own, give or take some chance. */
    private int[] neighboursOf(int centre) {
        double[] distance = new double[problem.loads().size()];
        Load own = problem.loads().get(centre);
        for (int index : movable) {
            Load other = problem.loads().get(index);
            double nearest = Double.POSITIVE_INFINITY;
            for (double time : own.times()) {
                for (double otherTime : other.times()) {
                    nearest = Math.min(
                            nearest, Math.abs(time + current.shifts()[centre] - otherTime - current.shifts()[index]));
                }
            }
            distance[index] = index == centre ? -1 : nearest + own.width() / 3 * random.nextDouble();
        }
        return Arrays.stream(movable)
                .boxed()
                .sorted(Comparator.comparingDouble(load -> distance[load]))
                .limit(NEIGHBOURS)
                .mapToInt(Integer::intValue)
                .toArray();
    }

    private double[] perturbed(int[] moving) {
        double[] shifts = current.shifts().clone();
        int count = 1 + random.nextInt(Math.min(MOST_PERTURBED, moving.length));
        for (int i = 0; i < count; i++) {
            int index = moving[i == 0 ? 0 : random.nextInt(Math.min(moving.length, NEIGHBOURS / 2))];
            Load load = problem.loads().get(index);
            double anywhere = load.minShift() + load.width() * random.nextDouble();
            double cheapest = load.clamp(0);
            shifts[index] = load.clamp(
                    switch (random.nextInt(4)) {
                        case 0 -> anywhere;
                        case 1 -> (anywhere + cheapest) / 2;
                        case 2 -> cheapest;
                        default -> 2 * cheapest - shifts[index];
                    });
        }
        return shifts;
    }

    Descent.Result best() {
        return best;
    }

    int rounds() {
        return rounds;
    }

    /** The round in which the first certified schedule was found, or -1. */
    int firstFoundIn() {
        return firstFoundIn;
    }
}
