package io.headgate.solvers.channel;

import io.headgate.solvers.Status;
import io.headgate.solvers.numerics.IntegerProgram;
import io.headgate.solvers.numerics.Interruption;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** The paper's programs (17) and (18): one binary for each load and grid shift, and a row for each sampled limit. */
final class GridPrograms {
    /** Rows are in thousandths of their band, which puts a solver's tolerance below anything that matters. */
    private static final double ROW_UNITS = 1_000;

    private record Sample(int output, int side, double time) {}

    /** What a program gave: the shifts, if any, its last variable, and a bound on its objective. */
    record Answer(Status status, Optional<double[]> shifts, double last, double bound) {}

    private final SchedulingProblem problem;
    private final StepResponses responses;
    private final IntegerProgram.Solver solver;
    private final Set<Sample> samples = new LinkedHashSet<>();
    private double[][] grid = {};
    private int maxNodes;
    private int solved;

    GridPrograms(SchedulingProblem problem, StepResponses responses, IntegerProgram.Solver solver) {
        this.problem = problem;
        this.responses = responses;
        this.solver = solver;
    }

    /** The shifts that each load may take, and the budget of each program. The samples stay. */
    void useGrid(double[][] shifts, int nodes) {
        maxNodes = nodes;
        grid = shifts;
    }

    void sample(int output, int side, double time) {
        samples.add(new Sample(output, side, time));
    }

    int solved() {
        return solved;
    }

    int samples() {
        return samples.size();
    }

    /** Problem (8), or (7) with no restriction. The restriction is a share of each band. */
    Answer cheapest(double restriction, double gap) {
        return solve(build(1, restriction, restriction, 0), gap);
    }

    /** Problem (9): the widest restriction that a schedule within this cost can meet. Its objective is minus that. */
    Answer safest(double maxCost, double gap) {
        IntegerProgram program = build(0, -1, 1, -1);
        double[] costs = IntStream.range(0, grid.length)
                .boxed()
                .flatMapToDouble(load ->
                        Arrays.stream(grid[load]).map(problem.loads().get(load).cost()::at))
                .toArray();
        program.addRow(costs, Double.NEGATIVE_INFINITY, maxCost);
        Answer answer = solve(program, gap * ROW_UNITS);
        return new Answer(answer.status(), answer.shifts(), answer.last(), answer.bound() / ROW_UNITS);
    }

    /** The last variable is the restriction. */
    private IntegerProgram build(
            double costWeight, double leastRestriction, double mostRestriction, double restrictionWeight) {
        IntegerProgram program = new IntegerProgram();
        int binaries = Arrays.stream(grid).mapToInt(shifts -> shifts.length).sum();
        int first = 0;
        for (int load = 0; load < grid.length; load++) {
            for (double shift : grid[load]) {
                program.addBinary(costWeight * problem.loads().get(load).cost().at(shift));
            }
            double[] chooseOne = new double[binaries];
            Arrays.fill(chooseOne, first, first + grid[load].length, 1);
            program.addRow(chooseOne, 1, 1);
            first += grid[load].length;
        }
        program.addContinuous(leastRestriction * ROW_UNITS, mostRestriction * ROW_UNITS, restrictionWeight);
        samples.forEach(sample -> addRow(program, sample, binaries));
        return program;
    }

    private void addRow(IntegerProgram program, Sample sample, int binaries) {
        double scale = ROW_UNITS / problem.system().band(sample.output());
        StepResponses.Sum sum = new StepResponses.Sum();
        responses.add(responses.initial, sample.output(), sample.time(), 1, sum);
        double room = -scale * problem.system().excess(sample.output(), sample.side(), sum.value);
        double[] row = new double[binaries + 1];
        int column = 0;
        for (int index = 0; index < grid.length; index++) {
            Load load = problem.loads().get(index);
            for (double shift : grid[index]) {
                sum.value = 0;
                for (int edge = 0; edge < load.times().length; edge++) {
                    responses.add(
                            load.input(),
                            sample.output(),
                            sample.time() - load.edgeTime(edge, shift),
                            load.jump(edge),
                            sum);
                }
                double effect = scale * sample.side() * sum.value;
                row[column++] = Math.abs(effect) < 1e-6 ? 0 : effect;
            }
        }
        row[binaries] = 1;
        program.addRow(row, Double.NEGATIVE_INFINITY, room);
    }

    private Answer solve(IntegerProgram program, double gap) {
        Interruption.check();
        solved++;
        IntegerProgram.Outcome outcome = solver.solve(program, gap, maxNodes);
        if (outcome.values().length == 0) {
            return new Answer(outcome.status(), Optional.empty(), Double.NaN, outcome.bound());
        }
        double[] shifts = new double[grid.length];
        int column = 0;
        for (int load = 0; load < grid.length; load++) {
            for (double shift : grid[load]) {
                shifts[load] = outcome.values()[column++] > 0.5 ? shift : shifts[load];
            }
        }
        return new Answer(outcome.status(), Optional.of(shifts), outcome.values()[column] / ROW_UNITS, outcome.bound());
    }
}
