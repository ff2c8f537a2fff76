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
        Gces.Settings settings = given.site().solver().settings();
        List<BlendProblem.Delivery> optional = given.inputs().deliveries().stream()
                .filter(BlendCase.Delivery::optional)
                .map(BlendCase.Delivery::toSolver)
                .toList();
        Gces.load();
        long start = System.nanoTime();
        // Half the time is kept back, in case the optional deliveries must be tried one by one.
        SolveReport<BlendSolution> report = BlendSolver.solveAndReport(
                problem, optional.isEmpty() ? settings : settings.withSeconds(settings.seconds() / 2));
        List<BlendProblem.Delivery> admitted = new ArrayList<>(problem.deliveries());
        Map<String, String> refused = new TreeMap<>();
        if (!report.solution().hasPlan() && !optional.isEmpty()) {
            Gces.Settings share = settings.withSeconds(settings.seconds() / 2 / (optional.size() + 1));
            admitted.removeAll(optional);
            report = BlendSolver.solveAndReport(problem.withDeliveries(admitted), share);
            for (int d = 0; d < optional.size() && report.solution().hasPlan(); d++) {
                SolveReport<BlendSolution> trial = BlendSolver.solveAndReport(
                        problem.withDeliveries(Stream.concat(admitted.stream(), Stream.of(optional.get(d)))
                                .toList()),
                        share);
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

    /** The first limit that a JSON result's schedule breaks, by the same check as a live site's. No delivery may be refused. */
    public static Optional<String> faultOf(Node caseFile, String result) {
        BlendCase given = BlendCodec.read(caseFile, new SolveOptions(Map.of(), 1, false));
        return new BlendCheck(
                        caseFile.get("site").build(given::problem), WireFormat.answer(result, BlendAnswer.Plan.class))
                .fault();
    }
}
