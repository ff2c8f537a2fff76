package io.headgate.app.reservoirs;

import io.headgate.app.input.Node;
import io.headgate.app.site.Answer;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.SolveOptions;
import io.headgate.solvers.reservoirs.Cascade;
import io.headgate.solvers.reservoirs.CascadeProblem;
import io.headgate.solvers.reservoirs.CascadeSolution;
import io.headgate.solvers.reservoirs.CascadeSolver;

/** Cascades of reservoirs. */
public final class CascadeKind implements SiteKind {
    @Override
    public String name() {
        return "reservoirs";
    }

    @Override
    public Site read(Node site) {
        return new CascadeSite(CascadeFile.read(site));
    }

    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        Node site = caseFile.get("site");
        Node inputs = caseFile.get("inputs");
        Cascade cascade = CascadeFile.cascade(site);
        CascadeProblem problem = CascadeCase.problem(cascade, inputs);
        CascadeSolver.Settings settings = CascadeCase.settings(cascade, options.solver(site), inputs);
        long start = System.nanoTime();
        CascadeSolution solution = CascadeSolver.solve(problem, settings);
        return CascadeCase.answer(cascade, solution, (System.nanoTime() - start) / 1e9);
    }
}
