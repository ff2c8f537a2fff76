package io.headgate.app.channel;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Node;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.channel.Admission;
import io.headgate.solvers.channel.Scheduler;
import io.headgate.solvers.channel.Scheduling;
import io.headgate.solvers.channel.SchedulingProblem;
import io.headgate.solvers.channel.TwoStageSettings;
import java.util.Optional;

/** Irrigation channels. */
public final class ChannelKind implements SiteKind {
    static final String NAME = "channel";

    /** The two-stage method's budget of integer programs, where the case gives none. */
    private static final int USUAL_PROGRAMS = 500;

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Site read(Node site) {
        ChannelCase.Method method = ChannelCodec.method(site.section("solver"));
        if (method == ChannelCase.Method.TWO_STAGE) {
            throw site.get("solver")
                    .fault(
                            "two-stage cannot refuse an order, so it cannot run a live site.",
                            "Use search or first-come, and two-stage with headgate solve.");
        }
        site.section("solver").allow("method");
        return new ChannelSite(ChannelFile.read(site, method));
    }

    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        ChannelCase given = ChannelCodec.read(caseFile, options);
        ChannelProblem problem = caseFile.get("inputs").build(() -> ChannelProblem.of(given));
        SchedulingProblem whole = caseFile.get("inputs").build(problem::whole);
        ChannelCase.Solver solver = given.site().solver();
        Optional<Admission.Policy> policy = switch (solver.method()) {
            case SEARCH -> problem.policy();
            case FIRST_COME ->
                Optional.of(problem.policy().map(ChannelKind::movingNothing).orElse(Admission.Policy.FIRST_COME));
            case TWO_STAGE -> Optional.empty();
        };
        long start = System.nanoTime();
        if (policy.isPresent()) {
            Admission.Outcome outcome =
                    Admission.decide(problem.standing(), problem.standingShifts(), problem.requests(), policy.get());
            return ChannelAnswer.of(problem, outcome, (System.nanoTime() - start) / 1e9);
        }
        SchedulingProblem inTime = caseFile.get("inputs").build(whole::startingInTime);
        SolveReport<Scheduling> report = options.solver(caseFile.get("site")).build(() -> schedule(inTime, solver));
        return ChannelAnswer.of(problem, report, (System.nanoTime() - start) / 1e9);
    }

    private static Admission.Policy movingNothing(Admission.Policy policy) {
        return new Admission.Policy(policy.margin(), Double.POSITIVE_INFINITY, 0, policy.offerReach());
    }

    private static SolveReport<Scheduling> schedule(SchedulingProblem problem, ChannelCase.Solver solver) {
        ChannelCase.Grid grid = solver.grid();
        if (grid == null) {
            return Scheduler.searchAndReport(
                    problem, requireNonNullElse(solver.maxIterations(), Scheduler.usualRounds(problem)));
        }
        int programs = requireNonNullElse(solver.maxIterations(), USUAL_PROGRAMS);
        return Scheduler.twoStageAndReport(
                problem, new TwoStageSettings(grid.gridMinutes(), grid.tolerance(), grid.recentre(), programs));
    }
}
