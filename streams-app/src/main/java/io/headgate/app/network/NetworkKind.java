package io.headgate.app.network;

import io.headgate.app.input.Attachments;
import io.headgate.app.input.Node;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.terms.Terms;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.NetworkSolution;
import io.headgate.solvers.network.NetworkSolver;
import io.headgate.solvers.network.SolverSettings;
import java.util.List;
import java.util.function.Supplier;

/** Drinking-water networks. */
public final class NetworkKind implements SiteKind {
    static final String NAME = "network";

    /** The factors by which error samples shrink until a plan exists. A rare error must not cost a live site its whole plan. */
    private static final List<Double> SHRINKING_ERROR_SCALES = List.of(1.0, 0.5, 0.25, 0.0);

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Site read(Node site) {
        return read(site, Attachments.NONE);
    }

    @Override
    public Site read(Node site, Attachments attachments) {
        return new NetworkSite(NetworkFile.read(site, attachments));
    }

    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        SolverWarmUp.start(caseFile.get("site"), options);
        NetworkCase given = NetworkCodec.read(caseFile, options);
        Supplier<NetworkAnswer> onPrices = () -> NetworkAnswer.of(
                given.site(),
                Subnetworks.of(given.site().network()).stream()
                        .map(part -> solve(caseFile, options, given, part))
                        .toList());
        Terms terms = given.inputs().terms();
        NetworkAnswer flows =
                terms == null ? onPrices.get() : TermsAnswer.solve(caseFile.get("inputs"), given, terms, onPrices);
        return caseFile.get("site").find(HydraulicCase.KEY).isPresent()
                ? HydraulicAnswer.solve(caseFile, options, given, flows)
                : flows;
    }

    private static SubnetworkResult solve(Node caseFile, SolveOptions options, NetworkCase given, Network part) {
        SolverSettings settings =
                given.site().solver().settings().withThreads(options.threads()).withVectorApi(!options.plainJava());
        List<Double> errorScales = given.inputs().shrinkErrorsToFit() ? SHRINKING_ERROR_SCALES : List.of(1.0);
        long nanos = 0;
        for (int attempt = 0; ; attempt++) {
            double errorScale = errorScales.get(attempt);
            NetworkProblem problem = caseFile.get("inputs").build(() -> given.problem(part, errorScale));
            long start = System.nanoTime();
            SolveReport<NetworkSolution> report =
                    options.solver(caseFile.get("site")).build(() -> NetworkSolver.solveAndReport(problem, settings));
            nanos += System.nanoTime() - start;
            if (report.solution() instanceof NetworkSolution.Plan || attempt == errorScales.size() - 1) {
                return new SubnetworkResult(problem, report, errorScale, nanos / 1e9);
            }
        }
    }
}
