package io.headgate.app.channel;

import io.headgate.app.input.Node;
import io.headgate.app.site.Answer;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.SolveOptions;
import io.headgate.solvers.channel.Admission;
import io.headgate.solvers.channel.Scheduler;
import io.headgate.solvers.channel.Scheduling;
import io.headgate.solvers.channel.SchedulingProblem;
import io.headgate.solvers.channel.TwoStageSettings;

/** Irrigation channels. */
public final class ChannelKind implements SiteKind {
    private enum Method {
        SEARCH,
        TWO_STAGE,
        FIRST_COME
    }

    @Override
    public String name() {
        return "channel";
    }

    @Override
    public Site read(Node site) {
        Method method = method(site.section("solver"));
        if (method == Method.TWO_STAGE) {
            throw site.get("solver")
                    .fault(
                            "two-stage cannot refuse an order, so it cannot run a live site.",
                            "Use search or first-come, and two-stage with headgate solve.");
        }
        site.section("solver").allow("method");
        return new ChannelSite(ChannelFile.read(site, method == Method.FIRST_COME));
    }

    private static Method method(Node solver) {
        return solver.allow("method", "maxIterations", "gridMinutes", "tolerance", "recentre")
                .choice("method", Method.SEARCH);
    }

    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        Node solver = options.solver(caseFile.get("site"));
        Method method = method(solver);
        ChannelCase given = ChannelCase.read(ChannelFile.channel(caseFile.get("site")), caseFile.get("inputs"));
        long start = System.nanoTime();
        if (method == Method.FIRST_COME || (given.policy().isPresent() && method == Method.SEARCH)) {
            Admission.Policy policy = given.policy().orElse(Admission.Policy.FIRST_COME);
            if (method == Method.FIRST_COME) {
                policy = new Admission.Policy(policy.margin(), Double.POSITIVE_INFINITY, 0, policy.offerReach());
            }
            Admission.Outcome outcome =
                    Admission.decide(given.standing(), given.standingShifts(), given.requests(), policy);
            return ChannelAnswer.of(given, outcome, (System.nanoTime() - start) / 1e9);
        }
        SchedulingProblem problem = given.whole();
        Scheduling scheduling = solver.build(() -> method == Method.SEARCH
                ? Scheduler.search(
                        problem, solver.integer("maxIterations", Scheduler.usualRounds(problem), 0, 10_000_000))
                : Scheduler.twoStage(
                        problem,
                        new TwoStageSettings(
                                solver.number("gridMinutes", 30),
                                solver.number("tolerance", 5),
                                solver.flag("recentre", false),
                                solver.integer("maxIterations", 500, 1, 1_000_000))));
        return ChannelAnswer.of(given, scheduling, (System.nanoTime() - start) / 1e9);
    }
}
