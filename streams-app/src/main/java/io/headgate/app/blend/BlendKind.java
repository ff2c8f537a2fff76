package io.headgate.app.blend;

import io.headgate.app.input.Node;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.blend.BlendProblem;
import io.headgate.solvers.blend.BlendSolution;
import io.headgate.solvers.blend.BlendSolver;
import io.headgate.solvers.blend.Gces;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Blending to quality limits. */
public final class BlendKind implements SiteKind {
    static final String NAME = "blend";

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Site read(Node site) {
        return new BlendSite(BlendFile.read(site));
    }

    /** If not all optional deliveries fit, they are admitted one by one, in order. */
    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        BlendCase given = BlendCodec.read(caseFile, options);
        BlendProblem problem = caseFile.get("site").build(given::problem);
        BlendCase.Solver solver = given.site().solver();
        List<BlendProblem.Delivery> optional = given.inputs().deliveries().stream()
                .filter(BlendCase.Delivery::optional)
                .map(BlendCase.Delivery::toSolver)
                .toList();
        Gces.load();
        long start = System.nanoTime();
        // Half the budget is kept back, in case the optional deliveries must be tried one by one.
        SolveReport<BlendSolution> report = search(problem, solver, optional.isEmpty() ? 1 : 0.5, start);
        List<BlendProblem.Delivery> admitted = new ArrayList<>(problem.deliveries());
        Map<String, String> refused = new TreeMap<>();
        if (!report.solution().hasPlan() && !optional.isEmpty()) {
            double share = 0.5 / (optional.size() + 1);
            admitted.removeAll(optional);
            report = search(problem.withDeliveries(admitted), solver, share, start);
            for (int d = 0; d < optional.size() && report.solution().hasPlan(); d++) {
                SolveReport<BlendSolution> trial = search(
                        problem.withDeliveries(Stream.concat(admitted.stream(), Stream.of(optional.get(d)))
                                .toList()),
                        solver,
                        share,
                        start);
                if (trial.solution().hasPlan()) {
                    admitted.add(optional.get(d));
                    report = trial;
                } else {
                    refused.put(optional.get(d).id(), BlendAnswer.whyNone(trial));
                }
            }
        }
        return BlendAnswer.of(problem.withDeliveries(admitted), report, refused, (System.nanoTime() - start) / 1e9);
    }

    /** One of a case's searches, which all end within its {@code seconds} of the first one's start. */
    private static SolveReport<BlendSolution> search(
            BlendProblem problem, BlendCase.Solver solver, double share, long startNanos) {
        Gces.Settings settings = solver.settings(share);
        Double seconds = solver.seconds();
        if (seconds == null || !settings.countsWork()) {
            return BlendSolver.solveAndReport(problem, settings, Double.POSITIVE_INFINITY);
        }
        // On a machine too slow for its work, a search leaves time for those that may follow.
        double left = seconds - (System.nanoTime() - startNanos) / 1e9;
        return BlendSolver.solveAndReport(problem, settings, share < 1 ? left / 2 : left);
    }

    /** The first limit that a JSON result's schedule breaks, by the same check as a live site's. No delivery may be refused. */
    public static Optional<String> faultOf(Node caseFile, String result) {
        BlendCase given = BlendCodec.read(caseFile, new SolveOptions(Map.of(), 1, false));
        return new BlendCheck(
                        caseFile.get("site").build(given::problem), WireFormat.answer(result, BlendAnswer.Plan.class))
                .fault();
    }
}
