package io.headgate.app.blend;

import io.headgate.app.input.Node;
import io.headgate.app.site.Answer;
import io.headgate.app.site.JsonAnswer;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.SolveOptions;
import io.headgate.solvers.Status;
import io.headgate.solvers.blend.BlendProblem;
import io.headgate.solvers.blend.BlendSolution;
import io.headgate.solvers.blend.BlendSolver;
import io.headgate.solvers.blend.Gces;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Blending to quality limits. */
public final class BlendKind implements SiteKind {
    @Override
    public String name() {
        return "blend";
    }

    @Override
    public Site read(Node site) {
        return new BlendSite(BlendFile.read(site));
    }

    /** If not all optional deliveries fit, they are admitted one by one, in order. */
    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        Node site = caseFile.get("site");
        Node inputs = caseFile.section("inputs");
        BlendProblem problem = BlendCase.problem(site, inputs);
        Gces.Settings settings = BlendCase.settings(options.solver(site));
        List<Node> nodes = BlendCase.list(inputs, "deliveries");
        List<BlendProblem.Delivery> optional = IntStream.range(0, nodes.size())
                .filter(d -> nodes.get(d).flag("optional", false))
                .mapToObj(problem.deliveries()::get)
                .toList();
        Gces.load();
        long start = System.nanoTime();
        BlendSolution solution = BlendSolver.solve(
                problem, optional.isEmpty() ? settings : settings.withSeconds(settings.seconds() / 2));
        List<BlendProblem.Delivery> admitted = new ArrayList<>(problem.deliveries());
        Map<String, String> refused = new TreeMap<>();
        if (!solution.hasPlan() && !optional.isEmpty()) {
            Gces.Settings share = settings.withSeconds(settings.seconds() / 2 / (optional.size() + 1));
            admitted.removeAll(optional);
            solution = BlendSolver.solve(problem.withDeliveries(admitted), share);
            for (int d = 0; d < optional.size() && solution.hasPlan(); d++) {
                BlendSolution trial = BlendSolver.solve(
                        problem.withDeliveries(Stream.concat(admitted.stream(), Stream.of(optional.get(d)))
                                .toList()),
                        share);
                if (trial.hasPlan()) {
                    admitted.add(optional.get(d));
                    solution = trial;
                } else {
                    refused.put(optional.get(d).id(), reason(trial));
                }
            }
        }
        return answer(problem.withDeliveries(admitted), solution, refused, (System.nanoTime() - start) / 1e9);
    }

    /** The first limit that a result's schedule breaks, by the same check as a live site's. No delivery may be refused. */
    public static Optional<String> faultOf(Node caseFile, Node result) {
        return new BlendCheck(BlendCase.problem(caseFile.get("site"), caseFile.section("inputs")), result).fault();
    }

    private static Answer answer(
            BlendProblem problem, BlendSolution solution, Map<String, String> refused, double seconds) {
        JsonAnswer answer = JsonAnswer.of(solution.status(), seconds);
        Map<String, Object> json = answer.json();
        json.put("nodes", solution.nodes());
        json.put("size", solution.size());
        if (!solution.hasPlan()) {
            json.put("reason", reason(solution));
            json.put("conflict", solution.conflict());
            return answer;
        }
        Map<String, Double> first = new LinkedHashMap<>();
        Map<String, double[]> schedule = new LinkedHashMap<>();
        Map<String, Integer> starts = new LinkedHashMap<>();
        problem.links().forEach(link -> schedule.put(link.id(), solution.flows()[schedule.size()]));
        schedule.forEach((id, flows) -> first.put(id, flows[0]));
        IntStream.range(0, solution.starts().length)
                .forEach(d -> starts.put(problem.deliveries().get(d).id(), solution.starts()[d]));
        json.put("objective", solution.objective());
        json.put("bound", solution.bound());
        json.put("flows", first);
        json.put("schedule", schedule);
        json.put("starts", starts);
        json.put("refused", refused);
        return answer;
    }

    private static String reason(BlendSolution solution) {
        if (solution.status() != Status.INFEASIBLE) {
            return "The budget ended with neither a blend nor a proof that there is none. Raise solver.seconds.";
        }
        return "Within the links' capacities, no blend meets these limits together: "
                + String.join("; ", solution.conflict()) + ". Ease one of them.";
    }
}
