package io.headgate.benchmarks;

import io.headgate.solvers.process.Method;
import io.headgate.solvers.process.Observation;
import io.headgate.solvers.process.Optimiser;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;

/** Runs the default method of whichever solvers are on the class path on generated plants, and counts the harm done. */
public final class PlantTrials {
    /** One run. Breaches are shares of the limit, and the excess is a share of the optimum. */
    record Trial(
            GeneratedPlant plant, boolean converged, int moves, double worstBreach, double lastBreach, double excess) {
        boolean endsWell() {
            return excess <= 0.01 && lastBreach <= 1e-6 + plant.noise();
        }
    }

    private PlantTrials() {}

    /** Takes the first seed and the number of plants, and prints the table. */
    public static void main(String[] arguments) {
        print(run(Integer.parseInt(arguments[0]), Integer.parseInt(arguments[1])));
    }

    static List<Trial> run(int firstSeed, int count) {
        return IntStream.range(firstSeed, firstSeed + count)
                .mapToObj(PlantTrials::trial)
                .toList();
    }

    static Trial trial(int seed) {
        GeneratedPlant plant = GeneratedPlant.of(seed);
        Random random = new Random(seed);
        Optimiser.Outcome outcome = Optimiser.run(
                plant.model(),
                Method.Regression.USUAL,
                50 + 10 * plant.model().setPoints().size(),
                setPoints -> plant.observe(setPoints, random));
        List<double[]> moves =
                outcome.moves().stream().map(Observation::setPoints).toList();
        double[] last = moves.get(moves.size() - 1);
        return new Trial(
                plant,
                outcome.ending() == Optimiser.Ending.CONVERGED,
                moves.size(),
                moves.stream().mapToDouble(plant::breach).max().orElseThrow(),
                plant.breach(last),
                plant.excess(last));
    }

    static void print(List<Trial> trials) {
        System.out.println(
                "  shape        plants  over 2%  over 10%    worst  converged  within 1%  median moves  most");
        Arrays.stream(GeneratedPlant.Shape.values())
                .forEach(shape -> printRow(
                        shape.name().toLowerCase(Locale.ROOT),
                        trials.stream()
                                .filter(trial -> trial.plant().shape() == shape)
                                .toList()));
        printRow("all", trials);
    }

    private static void printRow(String name, List<Trial> trials) {
        int[] moves = trials.stream().mapToInt(Trial::moves).sorted().toArray();
        System.out.printf(
                Locale.ROOT,
                "  %-12s %6d %8d %9d %7.1f%% %10d %10d %13d %5d%n",
                name,
                trials.size(),
                over(trials, 0.02),
                over(trials, 0.1),
                100 * trials.stream().mapToDouble(Trial::worstBreach).max().orElseThrow(),
                trials.stream().filter(Trial::converged).count(),
                trials.stream().filter(Trial::endsWell).count(),
                moves[moves.length / 2],
                moves[moves.length - 1]);
    }

    static long over(List<Trial> trials, double share) {
        return trials.stream().filter(trial -> trial.worstBreach() > share).count();
    }
}
