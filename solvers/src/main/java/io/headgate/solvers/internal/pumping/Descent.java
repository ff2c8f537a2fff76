package io.headgate.solvers.internal.pumping;

/**
 * The size of one search on the linear estimate.
 *
 * @param rounds how often the estimate is renewed
 * @param moves of each of its two chains, in each pass between two simulations
 * @param simulations what all that is worth
 */
record Descent(int rounds, int moves, int simulations) {
    static final int PASSES = (int) Tune.d("passes", 4);

    private static final int MAX_ROUNDS = (int) Tune.d("rounds", 12);
    private static final int FEW_ROUNDS = 4;
private static final int MOVES_PER_LEVER = (int) Tune.d("mpl", 1_500);
    /** Of the budget. The rest is kept for simulations alone. */
    private static final double GREATEST_SHARE = 0.85;
    /** About so many solves make up a simulated period. */
    private static final double SOLVES_PER_PERIOD = 2;

    static Descent within(Layout layout, int budget) {
        double movesPerSimulation = 50 + layout.problem.model().size() / 3.0;
        double fixed = PeriodResponse.solves(layout) / SOLVES_PER_PERIOD + 2 * (PASSES + 1);
        double allowed = GREATEST_SHARE * budget;
        // Moves should get most of the work, unless that would leave too few rounds to correct the estimate.
int rounds = (int) Math.min(MAX_ROUNDS, Math.max(allowed / (Tune.d("rf", 6) * fixed), Math.min(FEW_ROUNDS, allowed / (1.5 * fixed))));
        if (rounds == 0) {
            return new Descent(0, 0, 0);
        }
        int moves = (int) Math.min(
                (double) MOVES_PER_LEVER * layout.levers.length,
                (allowed / rounds - fixed) * movesPerSimulation / (2 * PASSES));
        return new Descent(rounds, moves, (int) (rounds * (fixed + 2.0 * PASSES * moves / movesPerSimulation)));
    }
}
