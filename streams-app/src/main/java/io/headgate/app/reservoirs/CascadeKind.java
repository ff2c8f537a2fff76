package io.headgate.app.reservoirs;

import io.headgate.app.input.Node;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.reservoirs.CascadeProblem;
import io.headgate.solvers.reservoirs.CascadeSolution;
import io.headgate.solvers.reservoirs.CascadeSolver;

/** Cascades of reservoirs. */
public final class CascadeKind implements SiteKind {
    static final String NAME = "reservoirs";

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Site read(Node site) {
        return new CascadeSite(CascadeFile.read(site));
    }

    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        CascadeCase given = CascadeCodec.read(caseFile, options);
        CascadeProblem problem = caseFile.get("inputs").build(given::problem);
        long start = System.nanoTime();
        SolveReport<CascadeSolution> report = CascadeSolver.solveAndReport(problem, given.settings());
        return CascadeAnswer.of(given.site(), report, (System.nanoTime() - start) / 1e9);
    }
}
