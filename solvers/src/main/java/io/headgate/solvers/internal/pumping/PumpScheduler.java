package io.headgate.solvers.internal.pumping;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;

/**
 * Searches for the cheapest schedule that holds. The answer is the best that was simulated, so it is never worse than a
 * start. It depends on the problem, the starts, the budget and the seed, and not on the threads.
 */
public final class PumpScheduler {
    /** How many chains a search has if its budget is worth several descents. Otherwise it has the two of one descent. */
    private static final int POPULATION = 8;
    /** The share of the budget that may go to further descents, from other starts. */
    private static final double DESCENTS_SHARE = 0.1;

    private static final int GENERATIONS = 40;
    private static final int FEWEST_MOVES_A_GENERATION = 20;
    /** Temperatures, as shares of a lever's usual cost. */
    private static final Ramp HEAT = new Ramp(0.05, 0.0006);
    /** Heat undoes the descents' work. A chain that has so many simulations for each lever can afford all of it. */
    private static final double AMPLE_SIMULATIONS = 2_000;

    /**
     * How long to search.
     *
     * @param simulations of the whole schedule; other work is counted as the simulations that it is worth
     */
    public record Effort(int simulations, long seed, int threads) {}

    private final Layout layout;
    private final Crew crew;
    private final List<Chain> chains;

    private PumpScheduler(Layout layout, Crew crew, List<Chain> chains) {
        this.layout = layout;
        this.crew = crew;
        this.chains = chains;
    }

    /**
     * Takes at least one schedule to start from, which need not hold.
     *
     * @throws CancellationException if the thread is interrupted
     */
    public static Verdict search(PumpingProblem problem, List<Schedule> given, Effort effort) {
        Layout layout = new Layout(problem);
        List<Verdict> starts = given.stream()
                .map(layout::mended)
                .map(new SimulatedJudge(layout)::judge)
                .toList();
        Verdict bestStart = Collections.min(starts, layout.ranking());
        if (layout.levers.length == 0) {
            return bestStart;
        }
        Descent descent = Descent.within(layout, effort.simulations());
        int population = effort.simulations() >= 4 * descent.simulations() ? POPULATION : 2;
        int descents = (int) Math.max(
                1,
                Math.min(population / 2.0, DESCENTS_SHARE * effort.simulations() / Math.max(1, descent.simulations())));
        SplittableRandom random = new SplittableRandom(effort.seed());
        List<Chain> chains = Stream.generate(() -> new Chain(layout, random.split(), bestStart))
                .limit(population)
                .toList();
        try (Crew crew = new Crew(Math.min(effort.threads(), population))) {
            PumpScheduler scheduler = new PumpScheduler(layout, crew, chains);
            descent.run(starts, chains.subList(0, 2 * descents), crew);
            for (int i = 0; i < population; i++) {
                chains.get(i).current = i < 2 ? scheduler.best() : chains.get(i % (2 * descents)).best;
            }
            scheduler.anneal((effort.simulations() - descents * descent.simulations() - starts.size()) / population);
            return scheduler.best();
        }
    }

    private Verdict best() {
        return chains.stream().map(chain -> chain.best).min(layout.ranking()).orElseThrow();
    }

    /** After every other generation the worst chain starts again, from the best that holds or from the leading chain. */
    private void anneal(int simulationsEach) {
        int generations = Math.min(GENERATIONS, simulationsEach / FEWEST_MOVES_A_GENERATION);
        double ample = Math.min(1, simulationsEach / (AMPLE_SIMULATIONS * layout.levers.length));
        Ramp temperature = new Ramp(HEAT.at(1 - ample) * layout.leverCost(), HEAT.to() * layout.leverCost());
        for (int generation = 0; generation < generations; generation++) {
            Ramp part = temperature.part(generation, generations);
            crew.run(chains.size(), i -> {
                Chain chain = chains.get(i);
                chain.moveTo(chain.current.schedule());
                chain.followSimulation(simulationsEach / generations - 1, part);
            });
            double penalty =
                    chains.stream().mapToDouble(chain -> chain.weight).average().orElseThrow() / layout.usualCost;
            List<Chain> ranked = chains.stream()
                    .sorted(Comparator.comparing(chain -> chain.current, layout.rankingAt(penalty)))
                    .toList();
            if (generation % 2 == 0) {
                ranked.get(ranked.size() - 1).current = generation % 4 == 0 ? best() : ranked.get(0).current;
            }
        }
    }
}
