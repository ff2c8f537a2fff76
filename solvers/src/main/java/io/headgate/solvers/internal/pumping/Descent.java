package io.headgate.solvers.internal.pumping;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A search on the linear estimate, by two chains. In each round they share the probes around the better of them, and both
 * go on from there. Round by round, and pass by pass within a round, they are cooler, stiffer and tied more closely to
 * what was last simulated, so that the estimate's error dies away.
 *
 * @param rounds how often the estimate is renewed
 * @param moves of each chain, in each pass between two simulations
 * @param simulations what all that is worth
 */
record Descent(Layout layout, int rounds, int moves, int simulations) {
    private static final int PASSES = 4;
    private static final int MAX_ROUNDS = 12;
    private static final int FEW_ROUNDS = 4;
    private static final int MOVES_PER_LEVER = 1_500;
    /** Of the budget. The rest is kept for simulations alone. */
    private static final double GREATEST_SHARE = 0.85;
    /** About so many solves make up a simulated period. */
    private static final double SOLVES_PER_PERIOD = 2;

    /** With which the rounds begin, from the first round to the last, as shares of a lever's usual cost. */
    private static final Ramp HEAT = new Ramp(0.03, 0.0005);

    private static final Ramp WEIGHT = new Ramp(1, 3);
    private static final Ramp PULL = new Ramp(0.2, 5);

    /** The temperature at which each round ends. */
    private static final double COLDEST = 0.0001;
    /** The penalty at which each round ends, and that by which its chains are ranked. */
    private static final double STIFFEST = 3;

    private static final double RANKING_PENALTY = 1;
    private static final double PULL_GROWTH_A_PASS = 3;
    /** In metres: how far inside each limit it aims, since the estimate is never exact. */
    private static final double MARGIN = 0.002;

    static Descent within(Layout layout, int budget) {
        double movesPerSimulation = 50 + layout.problem.model().size() / 3.0;
        double fixed = PeriodResponse.solves(layout) / SOLVES_PER_PERIOD + 2 * (PASSES + 1);
        double allowed = GREATEST_SHARE * budget;
        // Moves should get most of the work, unless that would leave too few rounds to correct the estimate.
        int rounds = (int) Math.min(
                MAX_ROUNDS, Math.max(allowed / (6 * fixed), Math.min(FEW_ROUNDS, allowed / (1.5 * fixed))));
        if (rounds == 0) {
            return new Descent(layout, 0, 0, 0);
        }
        int moves = (int) Math.min(
                (double) MOVES_PER_LEVER * layout.levers.length,
                (allowed / rounds - fixed) * movesPerSimulation / (2 * PASSES));
        return new Descent(layout, rounds, moves, (int) (rounds * (fixed + 2.0 * PASSES * moves / movesPerSimulation)));
    }

    /** Each pair of chains makes one descent. The first pair takes the most promising start. */
    void run(List<Verdict> starts, List<Chain> chains, Crew crew) {
        Comparator<Verdict> ranking = layout.rankingAt(RANKING_PENALTY);
        List<Verdict> promising = starts.stream().sorted(ranking).toList();
        Verdict[] leaders = IntStream.range(0, chains.size() / 2)
                .mapToObj(pair -> promising.get(pair % promising.size()))
                .toArray(Verdict[]::new);
        PeriodResponse[][] responses = new PeriodResponse[leaders.length][layout.grid.periods()];
        for (int round = 0; round < rounds; round++) {
            double progress = round / Math.max(1.0, rounds - 1.0);
            crew.run(chains.size(), i -> {
                Chain chain = chains.get(i);
                chain.moveTo(leaders[i / 2].schedule());
                for (int period = i % 2; period < layout.grid.periods(); period += 2) {
                    responses[i / 2][period] = new PeriodResponse(
                            layout, chain.judge, chain.current.schedule(), period, chain.judge.simulation);
                }
            });
            crew.run(chains.size(), i -> passes(chains.get(i), responses[i / 2], progress));
            Arrays.setAll(
                    leaders,
                    pair -> Collections.min(
                            List.of(chains.get(2 * pair).current, chains.get(2 * pair + 1).current), ranking));
        }
    }

    private void passes(Chain chain, PeriodResponse[] responses, double progress) {
        double unit = layout.leverCost();
        Ramp temperature = new Ramp(HEAT.at(progress) * unit, COLDEST * unit);
        Ramp weight =
                new Ramp(WEIGHT.at(progress) * unit, Math.min(STIFFEST, layout.problem.penalty()) * layout.usualCost);
        double pull = PULL.at(progress) * unit;
        for (int pass = 0; pass < PASSES; pass++) {
            chain.followEstimate(
                    responses, moves, temperature.part(pass, PASSES), weight.part(pass, PASSES), pull, MARGIN);
            pull *= PULL_GROWTH_A_PASS;
        }
    }
}
