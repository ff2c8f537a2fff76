package io.headgate.app.flows;

import static io.headgate.solvers.internal.LinearProgram.FREE;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.solvers.internal.LinearProgram;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Chooses a level for each demand charge. It starts from the best of three guesses, and then takes the charges in
 * turn. A higher level never makes pumping dearer, so bisection with bounds finds the best for one charge.
 */
final class PeakSearch {
    private static final int MOST_ROUNDS = 3;

    /** A gain under this share of a kW's price is rounding. */
    private static final double NO_GAIN = 1e-4;

    private final LinearProgram program;
    private final Timeline time;
    private final List<Charge> charges;
    private final long work;
    private final Map<List<Integer>, Double> tried = new HashMap<>();

    private List<Integer> best;
    private double least = FREE;

    /** No levels can make the plan cheaper than this, apart from their own price. */
    private double leastPumping;

    /** It stops once the program has done this much work. */
    PeakSearch(WaterProgram water, PowerProgram power, long work) {
        program = water.program;
        time = water.time;
        this.work = work;
        charges = power.charges.stream()
                .filter(charge -> charge.levels.length > 1)
                .toList();
        best = Collections.nCopies(charges.size(), 0);
    }

    /** Takes a program that has been solved on mean powers, and leaves it at the chosen levels. */
    void choose() {
        if (charges.isEmpty()) {
            return;
        }
        List<List<Integer>> guesses = List.of(guess(true), guess(false), best);
        Runnable back = program.checkpoint();
        charges.forEach(charge -> program.cost(charge.peak, 0));
        leastPumping = program.solve();
        back.run();
        best = guesses.get(0);
        for (int i = guesses.size() - 1; i >= 0; i--) {
            if (leastPumping + price(guesses.get(i)) < least || leastPumping == FREE) {
                cost(guesses.get(i));
            }
        }
        for (int round = 0; round < MOST_ROUNDS; round++) {
            double before = least;
            for (int charge = 0; charge < charges.size(); charge++) {
                int level = best.get(charge);
                List<Integer> others = best;
                double pumping = least - price(best);
                bisect(others, charge, 0, level - 1, pumping);
                bisect(others, charge, level + 1, charges.get(charge).levels.length - 1, leastPumping);
            }
            if (least == before) {
                break;
            }
        }
        set(best);
    }

    private List<Integer> guess(boolean together) {
        return charges.stream().map(charge -> charge.levelOfSolution(together)).toList();
    }

    /** Tries a range of one charge's levels, at none of which the pumping can cost less than is given. */
    private void bisect(List<Integer> others, int charge, int lowest, int highest, double pumping) {
        int top = highest;
        double margin = NO_GAIN * charges.get(charge).price;
        while (top >= lowest && pumping + price(with(others, charge, top)) >= least - margin) {
            top--;
        }
        if (top >= lowest && program.work() < work) {
            int middle = (lowest + top + 1) / 2;
            List<Integer> levels = with(others, charge, middle);
            bisect(others, charge, lowest, middle - 1, cost(levels) - price(levels));
            bisect(others, charge, middle + 1, top, pumping);
        }
    }

    private static List<Integer> with(List<Integer> levels, int charge, int level) {
        List<Integer> changed = new ArrayList<>(levels);
        changed.set(charge, level);
        return changed;
    }

    private double price(List<Integer> levels) {
        return IntStream.range(0, levels.size())
                .mapToDouble(i -> charges.get(i).price * charges.get(i).levels[levels.get(i)])
                .sum();
    }

    private double cost(List<Integer> levels) {
        double cost = tried.computeIfAbsent(levels, any -> {
            set(levels);
            return program.solve();
        });
        if (cost < least) {
            least = cost;
            best = levels;
        }
        return cost;
    }

    private void set(List<Integer> levels) {
        Map<Circuit, double[]> rooms = new LinkedHashMap<>();
        for (int i = 0; i < charges.size(); i++) {
            Charge charge = charges.get(i);
            program.limit(charge.peak, charge.levels[levels.get(i)], FREE);
            double[] room = rooms.computeIfAbsent(
                    charge.circuit,
                    any -> DoubleStream.generate(() -> FREE)
                            .limit(time.all.size())
                            .toArray());
            for (Piece piece : time.all) {
                room[piece.index()] = Math.min(room[piece.index()], charge.room(levels.get(i), piece));
            }
        }
        rooms.forEach((circuit, room) -> time.all.forEach(piece -> circuit.admit(piece, room[piece.index()])));
    }
}
