package io.headgate.app.network;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Node;
import io.headgate.app.site.Answer;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.SolveOptions;
import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.NetworkSolution;
import io.headgate.solvers.network.NetworkSolver;
import io.headgate.solvers.network.SolverSettings;
import java.util.Arrays;

/** Drinking-water networks. */
public final class NetworkKind implements SiteKind {
    @Override
    public String name() {
        return "network";
    }

    @Override
    public Site read(Node site) {
        return new NetworkSite(NetworkFile.read(site));
    }

    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        Node site = caseFile.get("site");
        Node inputs = caseFile.get("inputs");
        NetworkCase problems = new NetworkCase(NetworkFile.network(site), inputs);
        SolverSettings settings = with(NetworkFile.solver(site), options);
        // A rare error in the samples must not cost a live site its whole plan.
        double[] errorScales =
                inputs.flag("shrinkErrorsToFit", false) ? new double[] {1, 0.5, 0.25, 0} : new double[] {1};
        long nanos = 0;
        for (int attempt = 0; ; attempt++) {
            NetworkProblem problem = problems.problem(errorScales[attempt]);
            long start = System.nanoTime();
            NetworkSolution solution = site.section("solver").build(() -> NetworkSolver.solve(problem, settings));
            nanos += System.nanoTime() - start;
            if (solution instanceof NetworkSolution.Plan || attempt == errorScales.length - 1) {
                return new NetworkAnswer(problem, solution, settings.method(), errorScales[attempt], nanos / 1e9);
            }
        }
    }

    private static SolverSettings with(SolverSettings fromCase, SolveOptions options) {
        SolverSettings.Method method = fromCase.method();
        if (options.method() != null) {
            String name = options.method();
            method = Arrays.stream(SolverSettings.Method.values())
                    .filter(candidate -> candidate.name().equalsIgnoreCase(name))
                    .findFirst()
                    .orElseThrow(() -> new BadInputException(
                            "--method", "a network has no method " + Wording.quote(name) + ".", "Use admm or apg."));
        }
        try {
            return fromCase.withMethod(method)
                    .withTolerance(requireNonNullElse(options.tolerance(), fromCase.tolerance()))
                    .withMaxIterations(requireNonNullElse(options.maxIterations(), fromCase.maxIterations()))
                    .withThreads(options.threads())
                    .withVectorApi(!options.plainJava());
        } catch (InvalidModelException e) {
            throw new BadInputException("On the command line, " + e.getMessage());
        }
    }
}
