package io.headgate.app.flows;

import static io.headgate.solvers.numerics.internal.LinearProgram.FREE;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.solvers.numerics.internal.LinearProgram;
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
        descend(0);
        for (int charge = 0; charge < charges.size() && program.work() < work; charge++) {
            shift(charge);
        }
        set(best);
    }

    /** Takes the charges in turn from this one, until none gains. */
    private void descend(int first) {
        double before = FREE;
        for (int round = 0; round < MOST_ROUNDS && least < before; round++) {
            before = least;
            for (int i = 0; i < charges.size(); i++) {
                lower((first + i) % charges.size());
                raise((first + i) % charges.size());
            }
        }
    }

    private void lower(int charge) {
        bisect(best, charge, 0, best.get(charge) - 1, least - price(best));
    }

    /** The highest level that could pay comes first, since it mostly shows that none does. */
    private void raise(int charge) {
        List<Integer> others = best;
        int top = highest(others, charge, charges.get(charge).levels.length - 1, leastPumping);
        if (top > others.get(charge) && program.work() < work) {
            List<Integer> levels = with(others, charge, top);
            bisect(others, charge, others.get(charge) + 1, top - 1, cost(levels) - price(levels));
        }
    }

    /** A peak may be needed only because the meter's other charges are kept low, which no single change shows. */
    private void shift(int charge) {
        List<Integer> kept = best;
        double keptCost = least;
        List<Integer> opened = IntStream.range(0, charges.size())
                .mapToObj(i -> i != charge && charges.get(i).circuit.equals(charges.get(charge).circuit)
                        ? charges.get(i).levels.length - 1
                        : kept.get(i))
                .toList();
        if (kept.get(charge) > 0 && !opened.equals(kept)) {
            least = FREE;
            cost(opened);
            lower(charge);
            if (best.get(charge) < kept.get(charge)) {
                descend(charge + 1);
            }
            if (least >= keptCost) {
                best = kept;
                least = keptCost;
            }
        }
    }

    private List<Integer> guess(boolean together) {
        return charges.stream().map(charge -> charge.levelOfSolution(together)).toList();
    }

    /** Tries a range of one charge's levels, at none of which the pumping can cost less than is given. */
    private void bisect(List<Integer> others, int charge, int lowest, int highest, double pumping) {
        int top = highest(others, charge, highest, pumping);
        if (top >= lowest && program.work() < work) {
            int middle = (lowest + top + 1) / 2;
            List<Integer> levels = with(others, charge, middle);
            bisect(others, charge, lowest, middle - 1, cost(levels) - price(levels));
            bisect(others, charge, middle + 1, top, pumping);
        }
    }

    /** The highest level, up to one, that could beat the best if the pumping cost this little. It is -1 if none could. */
    private int highest(List<Integer> others, int charge, int limit, double pumping) {
        double margin = NO_GAIN * charges.get(charge).price;
        int top = limit;
        while (top >= 0 && pumping + price(with(others, charge, top)) >= least - margin) {
            top--;
        }
        return top;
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
