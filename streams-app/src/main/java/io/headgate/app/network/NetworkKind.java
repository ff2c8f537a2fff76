package io.headgate.app.network;

import io.headgate.app.input.Node;
import io.headgate.app.site.Answer;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.SolveOptions;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.NetworkSolution;
import io.headgate.solvers.network.NetworkSolver;
import io.headgate.solvers.network.SolverSettings;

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
        Node solver = options.solver(site);
        SolverSettings settings =
                NetworkFile.solver(solver).withThreads(options.threads()).withVectorApi(!options.plainJava());
        // A rare error in the samples must not cost a live site its whole plan.
        double[] errorScales =
                inputs.flag("shrinkErrorsToFit", false) ? new double[] {1, 0.5, 0.25, 0} : new double[] {1};
        long nanos = 0;
        for (int attempt = 0; ; attempt++) {
            NetworkProblem problem = problems.problem(errorScales[attempt]);
            long start = System.nanoTime();
            NetworkSolution solution = solver.build(() -> NetworkSolver.solve(problem, settings));
            nanos += System.nanoTime() - start;
            if (solution instanceof NetworkSolution.Plan || attempt == errorScales.length - 1) {
                return new NetworkAnswer(problem, solution, settings.method(), errorScales[attempt], nanos / 1e9);
            }
        }
    }
}
