package io.headgate.solvers.channel;

import io.headgate.solvers.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The exact motion of a system under shifted loads, as a chain of Taylor polynomials.
 *
 * <p>Between edges the input is constant, so each derivative of the state is the dynamics times the one before. A piece
 * ends at an edge, or where {@code ‖dynamics‖ × length} reaches 2. Terms are added until a bound on all the rest is
 * negligible, and that bound is passed on.
 */
final class Trajectory {
    private static final double REACH = 2;
    private static final int MAX_DEGREE = 30;
    private static final double NEGLIGIBLE = 1e-13;

    interface Pieces {
        /**
         * Takes the state over one piece: the sum of {@code terms[k] × θ^k} up to {@code degree}, for θ from 0 to 1.
         * No entry is off by more than {@code remainder}.
         */
        void accept(double start, double length, double[][] terms, int degree, double remainder);
    }

    private record Edge(double time, int input, double jump) {}

    private final LinearSystem system;
    private final int[][] columns;
    private final double norm;
    private final double[][] terms;
    private final double[] drive;

    private Trajectory(SchedulingProblem problem) {
        system = problem.system();
        int states = system.dynamics().length;
        columns = Arrays.stream(system.dynamics())
                .map(row -> IntStream.range(0, states).filter(j -> row[j] != 0).toArray())
                .toArray(int[][]::new);
        norm = Dense.norm(system.dynamics());
        terms = new double[MAX_DEGREE + 1][states];
        drive = new double[states];
        terms[0] = problem.initialState().clone();
    }

    /** Visits the pieces in order, with a break at each of {@code breaks}, and returns the state at the horizon. */
    static double[] follow(SchedulingProblem problem, double[] shifts, double[] breaks, Pieces pieces) {
        problem.requireShifts(shifts);
        List<Edge> edges = new ArrayList<>();
        for (int index = 0; index < shifts.length; index++) {
            Load load = problem.loads().get(index);
            for (int edge = 0; edge < load.times().length; edge++) {
                edges.add(new Edge(load.edgeTime(edge, shifts[index]), load.input(), load.jump(edge)));
            }
        }
        DoubleStream.concat(Arrays.stream(breaks), DoubleStream.of(problem.horizon()))
                .forEach(time -> edges.add(new Edge(time, 0, 0)));
        edges.sort(Comparator.comparingDouble(Edge::time));
        Trajectory trajectory = new Trajectory(problem);
        double time = 0;
        for (Edge edge : edges) {
            double until = Math.min(edge.time(), problem.horizon());
            int count = until > time ? (int) Math.max(1, Math.ceil((until - time) * trajectory.norm / REACH)) : 0;
            for (int piece = 0; piece < count; piece++) {
                trajectory.advance(time + (until - time) * piece / count, (until - time) / count, pieces);
            }
            time = until;
            for (int state = 0; edge.jump() != 0 && state < trajectory.drive.length; state++) {
                trajectory.drive[state] += problem.system().inputs()[state][edge.input()] * edge.jump();
            }
        }
        return trajectory.terms[0];
    }

    private void advance(double start, double length, Pieces pieces) {
        double scale = Dense.largest(terms[0]);
        int degree = 0;
        double remainder;
        do {
            degree++;
            double[] before = terms[degree - 1];
            for (int i = 0; i < before.length; i++) {
                double sum = degree == 1 ? drive[i] : 0;
                double[] row = system.dynamics()[i];
                for (int j : columns[i]) {
                    sum += row[j] * before[j];
                }
                terms[degree][i] = sum * length / degree;
            }
            // Each later term is at most this ratio of the one before.
            double ratio = norm * length / (degree + 1);
            remainder = Dense.largest(terms[degree]) * ratio / (1 - ratio);
        } while (degree < 3 || (remainder > NEGLIGIBLE * scale && degree < MAX_DEGREE));
        pieces.accept(start, length, terms, degree, remainder);
        for (int k = degree; k > 0; k--) {
            Dense.addScaled(terms[k - 1], 1, terms[k]);
        }
    }
}
