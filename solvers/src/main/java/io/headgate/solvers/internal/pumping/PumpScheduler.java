package io.headgate.solvers.internal.pumping;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Searches for the cheapest schedule that holds. The answer is the best that was simulated, so it is never worse than a
 * start. It depends on the problem, the starts, the budget and the seed, and not on the threads.
 */
public final class PumpScheduler {
    private static final int POPULATION = (int) Tune.d("pop", 8);

    /**
     * How long to search.
     *
     * @param simulations of the whole schedule; other work is counted as the simulations that it is worth
     */
    public record Effort(int simulations, long seed, int threads) {}

    private final Layout layout;
    private final Crew crew;
    private final List<Chain> chains;
    private final List<Verdict> starts;
    /** A lever's share of the usual cost, in which temperatures are given. */
    private final double unit;

    private final double greatestWeight;

    private PumpScheduler(Layout layout, List<Schedule> given, Effort effort, Crew crew, int population) {
        this.layout = layout;
        this.crew = crew;
        unit = layout.usualCost / Math.max(1, layout.levers.length);
        greatestWeight = Math.min(1_000, layout.problem.penalty()) * layout.usualCost;
        SimulatedJudge judge = new SimulatedJudge(layout);
        starts = given.stream()
                .map(layout::mended)
                .map(judge::judge)
                .sorted(layout.ranking())
                .toList();
        SplittableRandom random = new SplittableRandom(effort.seed());
        chains = Stream.generate(() -> new Chain(layout, random.split(), starts.get(0)))
                .limit(population)
                .toList();
    }

    /**
     * Takes at least one schedule to start from, which need not hold.
     *
     * @throws CancellationException if the thread is interrupted
     */
    public static Verdict search(PumpingProblem problem, List<Schedule> starts, Effort effort) {
        Layout layout = new Layout(problem);
        Descent descent = Descent.within(layout, effort.simulations());
        int population = effort.simulations() >= 4 * descent.simulations() ? POPULATION : 2;
        try (Crew crew = new Crew(Math.min(effort.threads(), population))) {
            PumpScheduler scheduler = new PumpScheduler(layout, starts, effort, crew, population);
            if (layout.levers.length > 0) {
                int descents = Math.max(1, Math.min(population / 2, (int)
                        (Tune.d("share", 0.1) * effort.simulations() / Math.max(1, descent.simulations()))));
                scheduler.descend(descent, descents);
                scheduler.anneal(effort.simulations() - descents * descent.simulations() - starts.size());
            }
            return scheduler.best();
        }
    }

    private Verdict best() {
        return chains.stream().map(chain -> chain.best).min(layout.ranking()).orElseThrow();
    }

    /** Each descent has two chains. In each round they share the probes around the better one, and both go on from it. */
    private void descend(Descent descent, int descents) {
        List<Verdict> promising =
                starts.stream().sorted(layout.rankingAt(Tune.d("startw", 1))).toList();
        Verdict[] leaders = IntStream.range(0, descents)
                .mapToObj(i -> promising.get(i % promising.size()))
                .toArray(Verdict[]::new);
        PeriodResponse[][] responses = new PeriodResponse[descents][layout.grid.periods()];
        Ramp hottest = new Ramp(Tune.d("h0", 0.03) * unit, Tune.d("h1", 0.0005) * unit);
        double coldest = Tune.d("cold", 0.0001) * unit;
        double stiffest = Math.min(greatestWeight, Tune.d("stiff", 3) * layout.usualCost);
        for (int round = 0; round < descent.rounds(); round++) {
            double progress = round / Math.max(1.0, descent.rounds() - 1);
            crew.run(2 * descents, i -> {
                Chain chain = chains.get(i);
                chain.moveTo(leaders[i / 2].schedule());
                for (int period = i % 2; period < layout.grid.periods(); period += 2) {
                    responses[i / 2][period] = new PeriodResponse(
                            layout, chain.judge, chain.current.schedule(), period, chain.judge.simulation);
                }
            });
            crew.run(2 * descents, i -> {
                Ramp temperature = new Ramp(hottest.at(progress), coldest);
                Ramp weight =
                        new Ramp(new Ramp(Tune.d("soft", 1) * unit, Tune.d("soft1", 3) * unit).at(progress), stiffest);
                for (int pass = 0; pass < Descent.PASSES; pass++) {
                    chains.get(i)
                            .followEstimate(
                                    responses[i / 2],
                                    descent.moves(),
                                    temperature.part(pass, Descent.PASSES),
                                    weight.part(pass, Descent.PASSES),
                                    unit
                                            * new Ramp(Tune.d("p0", 0.2), Tune.d("p1", 5)).at(progress)
                                            * Math.pow(Tune.d("pp", 3), pass),
                                    Tune.d("margin", 0.002));
                }
            });
            Arrays.setAll(
                    leaders,
                    i -> Stream.of(chains.get(2 * i).current, chains.get(2 * i + 1).current)
                            .min(layout.rankingAt(Tune.d("leadw", 1)))
                            .orElseThrow());
            if (Tune.d("v", 0) > 0)
                System.err.println("round " + round + " "
                        + Arrays.stream(leaders)
                                .map(v -> String.format("%.2f/%.4f", v.cost(), v.breach()))
                                .toList() + String.format(" best %.2f/%.4f", best().cost(), best().breach()));
        }
        for (int i = 0; i < chains.size(); i++) {
            chains.get(i).current = i < 2 ? best() : chains.get(i % (2 * descents)).best;
        }
    }

    /** Between generations, the worst chains give way to copies of the best. */
    private void anneal(int simulations) {
        int each = simulations / chains.size();
        int generations = Math.min((int) Tune.d("gens", 40), each / 20);
        // Heat undoes the descents' work, which only a long search can afford.
        double ample = Math.min(1, each / (2_000.0 * layout.levers.length));
        Ramp temperature = new Ramp(
                new Ramp(Tune.d("t1", 0.0006), Tune.d("t0", 0.05)).at(ample) * unit, Tune.d("t1", 0.0006) * unit);
        for (int generation = 0; generation < generations; generation++) {
            Ramp part = temperature.part(generation, generations);
            crew.run(chains.size(), i -> {
                chains.get(i).moveTo(chains.get(i).current.schedule());
                chains.get(i).followSimulation(each / generations - 1, part, greatestWeight);
            });
            double weight =
                    chains.stream().mapToDouble(chain -> chain.weight).average().orElseThrow();
            List<Chain> ranked = chains.stream()
                    .sorted(Comparator.comparing(chain -> chain.current, layout.rankingAt(weight / layout.usualCost)))
                    .toList();
            if (Tune.d("v", 0) > 0 && generation % 4 == 3)
                System.err.println("gen " + generation + " "
                        + ranked.stream()
                                .map(c -> String.format("%.1f/%.3f", c.current.cost(), c.current.breach()))
                                .toList()
                        + String.format(
                                " w %.2f best %.2f/%.4f", weight / layout.usualCost, best().cost(), best().breach()));
            if (generation % (int) Tune.d("every", 2) == 0) {
                ranked.get(ranked.size() - 1).current = generation % 4 == 0 ? best() : ranked.get(0).current;
            }
        }
    }
}
