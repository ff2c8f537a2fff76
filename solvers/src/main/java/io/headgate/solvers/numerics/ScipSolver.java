package io.headgate.solvers.numerics;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPSolverParameters;
import com.google.ortools.linearsolver.MPVariable;
import io.headgate.solvers.Status;
import java.util.ArrayList;
import java.util.List;

/** SCIP on one thread. Unlike HiGHS it prints nothing, and unlike CP-SAT it needs no rounding to integers. */
final class ScipSolver implements IntegerProgram.Solver {

    @Override
    public IntegerProgram.Outcome solve(IntegerProgram program, double gap, int maxNodes) {
        MPSolver solver = MPSolver.createSolver("SCIP");
        MPSolverParameters parameters = new MPSolverParameters();
        try {
            List<MPVariable> variables = new ArrayList<>();
            for (IntegerProgram.Variable given : program.variables) {
                variables.add(solver.makeVar(given.lower(), given.upper(), given.binary(), ""));
                solver.objective().setCoefficient(variables.get(variables.size() - 1), given.cost());
            }
            for (IntegerProgram.Row row : program.rows) {
                MPConstraint constraint = solver.makeConstraint(row.lower(), row.upper());
                row.coefficients()
                        .forEach((i, coefficient) -> constraint.setCoefficient(variables.get(i), coefficient));
            }
            solver.setTimeLimit(1 + (long) (1000 * program.seconds));
            parameters.setDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
            // On dense rows, cuts cost more than the nodes that they save.
            solver.setSolverSpecificParametersAsString(
                    "limits/absgap = " + gap + "\nlimits/totalnodes = " + maxNodes
                            + "\nseparating/maxrounds = 0\nseparating/maxroundsroot = 0\npresolving/maxrestarts = 0\nmisc/catchctrlc = FALSE\n");
            MPSolver.ResultStatus status = solver.solve(parameters);
            if (status == MPSolver.ResultStatus.OPTIMAL || status == MPSolver.ResultStatus.FEASIBLE) {
                double[] values = variables.stream()
                        .mapToDouble(MPVariable::solutionValue)
                        .toArray();
                return new IntegerProgram.Outcome(
                        status == MPSolver.ResultStatus.OPTIMAL ? Status.OPTIMAL : Status.FEASIBLE,
                        values,
                        solver.objective().bestBound(),
                        solver.iterations());
            }
            return status == MPSolver.ResultStatus.INFEASIBLE
                    ? new IntegerProgram.Outcome(
                            Status.INFEASIBLE, new double[0], Double.POSITIVE_INFINITY, solver.iterations())
                    : new IntegerProgram.Outcome(
                            Status.UNKNOWN, new double[0], Double.NEGATIVE_INFINITY, solver.iterations());
        } finally {
            parameters.delete();
            solver.delete();
        }
    }
}
