package io.headgate.solvers.blend;

import io.headgate.solvers.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Improves a solution a few pools at a time. With the concentrations of all other pools held, most of the system is
 * linear, so a short global search can find a change that no local search would reach. A pool is a set of first factors
 * that multiply the same variables.
 */
final class Neighbourhoods {
    /** With fewer pools, a neighbourhood is no easier than the whole. */
    private static final int LEAST_POOLS = 6;

    /** The fewest pools that are free. One more is freed after a search that ends in a proof, and one fewer after any other. */
    private static final int FEWEST_FREE = 2;

    /** These nodes mostly settle two pools, and seldom four. */
    private static final int NODES = 25;

    private static final int PIECES = 3;

    /** A gain below this share of the cost is not looked for. */
    private static final double GAP = 3e-4;

    /** While it succeeds, the rest of the search gets this much work for each unit of its own. */
    private static final double LEAST_YIELD = 0.2;

    /** After this many failures in a row the rest of the search gets as much again, and from then on ever more. */
    private static final double PATIENCE = 25;

    /** The work of setting a neighbourhood up, which is all that a trial costs if propagation ends it. */
    private static final double WORK_A_ROW = 2e-6;

    private final QuadraticSystem system;
    private final Budget budget;
    private final SplittableRandom random = new SplittableRandom(0);

    /** By variable: the variable that stands for its pool, or -1 if it is no first factor. */
    private final int[] poolOf;

    private final List<Integer> pools;

    /** By variable: the rows that have it. */
    private final List<List<QuadraticSystem.Row>> rowsOf = new ArrayList<>();

    /** Where a pool feeds another, holding one pins the other. Where there are choices, each trial costs integer programs. */
    private final boolean isUseful;

    private int size = FEWEST_FREE;
    private int trials;
    private int failures;
    private double lastCost = Double.POSITIVE_INFINITY;

    /** The count of work at which the next trial is due. */
    private double due;

    Neighbourhoods(QuadraticSystem system, Budget budget) {
        this.system = system;
        this.budget = budget;
        due = budget.workDone();
        poolOf = new int[system.variables.size()];
        Arrays.fill(poolOf, -1);
        system.variables.forEach(variable -> rowsOf.add(new ArrayList<>()));
        Map<Integer, Integer> poolOfFlow = new HashMap<>();
        for (QuadraticSystem.Row row : system.rows) {
            for (QuadraticSystem.Term term : row.terms) {
                rowsOf.get(term.first()).add(row);
                if (term.isProduct()) {
                    rowsOf.get(term.second()).add(row);
                    if (poolOf[term.first()] < 0) {
                        poolOf[term.first()] = poolOfFlow.getOrDefault(term.second(), term.first());
                    }
                    poolOfFlow.putIfAbsent(term.second(), poolOf[term.first()]);
                }
            }
        }
        pools = Arrays.stream(poolOf)
                .filter(pool -> pool >= 0)
                .distinct()
                .boxed()
                .toList();
        isUseful = pools.size() >= LEAST_POOLS
                && system.choices.isEmpty()
                && system.rows.stream().noneMatch(this::joinsPools);
    }

    private boolean joinsPools(QuadraticSystem.Row row) {
        return row.lower == row.upper
                && row.terms.stream()
                                .filter(QuadraticSystem.Term::isProduct)
                                .map(term -> poolOf[term.first()])
                                .distinct()
                                .count()
                        > 1;
    }

    boolean isDue() {
        return isUseful && budget.workDone() >= due;
    }

    /** Searches the next neighbourhood of a solution, and returns a cheaper point if it finds one. */
    Optional<double[]> improve(double[] solution) {
        double before = budget.workDone();
        failures = system.cost(solution) < lastCost ? 0 : failures + 1;
        lastCost = system.cost(solution);

        Set<Integer> free = around(pools.get(trials++ % pools.size()));
        Subsystem part = new Subsystem(system, solution, j -> poolOf[j] >= 0 && !free.contains(poolOf[j]));
        double cost = part.system.cost(part.start());
        Gces.Result result = Gces.improve(
                        part.system,
                        new Gces.Settings(Strategy.J, false, PIECES, GAP, NODES, 0),
                        budget,
                        1,
                        cost - GAP * Math.abs(cost),
                        Gces.MAX_NUMBERS)
                .solution();
        double[] found = result.point();
        size = Math.max(FEWEST_FREE, Math.min(pools.size() - 1, size + (result.status() == Status.OPTIMAL ? 1 : -1)));

        budget.spend(WORK_A_ROW * system.rows.size());
        due += (budget.workDone() - before) * (1 + LEAST_YIELD + Math.pow(failures / PATIENCE, 2));
        return found.length == 0 ? Optional.empty() : Optional.of(part.whole(found));
    }

    /** A pool and others that are near it, by a walk that spreads over the rows at random. */
    private Set<Integer> around(int pool) {
        Set<Integer> found = new HashSet<>();
        Set<Integer> seen = new HashSet<>(Set.of(pool));
        List<Integer> edge = new ArrayList<>(seen);
        while (!edge.isEmpty() && found.size() < size) {
            int variable = edge.remove(random.nextInt(edge.size()));
            if (poolOf[variable] >= 0) {
                found.add(poolOf[variable]);
            }
            rowsOf.get(variable).stream()
                    .flatMap(row -> row.terms.stream())
                    .flatMap(term -> Stream.of(term.first(), term.second()))
                    .filter(next -> next >= 0 && seen.add(next))
                    .forEach(edge::add);
        }
        return found;
    }
}
