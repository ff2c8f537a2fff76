package io.headgate.app.channel;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.input.Node;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.ById;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.Wording;
import io.headgate.solvers.channel.Admission;
import io.headgate.solvers.channel.Certificate;
import io.headgate.solvers.channel.Channel;
import io.headgate.solvers.channel.Load;
import io.headgate.solvers.channel.Scheduling;
import io.headgate.solvers.channel.SchedulingProblem;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A solved channel case, key for key as {@code headgate solve} prints it and as a site is sent it. A {@code leastMargin} is
 * the certified distance of the nearest level from its limit, in metres.
 */
sealed interface ChannelAnswer extends Answer {
    /** The most orders that a proof of infeasibility names, so that its reason stays readable. */
    int MOST_NAMED = 8;

    /** A schedule for every order. The {@code gap} is its cost less the bound, as a share of its cost. */
    record Plan(
            @JsonUnwrapped Summary summary,
            Double objective,
            Double bound,
            double gap,
            double leastMargin,
            Map<String, Double> shiftMinutes,
            @JsonUnwrapped Work work)
            implements ChannelAnswer {}

    /** No schedule. The summary's reason says where the nearest miss leaves its limits. */
    record NoPlan(
            @JsonUnwrapped Summary summary, @JsonUnwrapped Work work) implements ChannelAnswer {}

    /** A schedule for the orders that fit, which is what a live site asks for. */
    record Admitted(
            @JsonUnwrapped Summary summary,
            Double objective,
            double leastMargin,
            Map<String, Double> shiftMinutes,
            Map<String, Refusal> refused)
            implements ChannelAnswer {}

    /** Why an order does not fit, and what would: a start outside its window, or a share of its flow. */
    record Refusal(String reason, @Nullable Double nearestShiftMinutes, double largestShare) {
        public Refusal {
            requireNonNull(reason, "a refusal needs a reason");
        }
    }

    /** What the method reports of its work. The first two figures are the search's, and the rest the two-stage method's. */
    record Work(
            @Nullable Long rounds,
            @Nullable Long firstCertifiedInRound,
            @Nullable Long gridHalvings,
            @Nullable Double gridObjective,
            @Nullable Double recentredObjective,
            @Nullable Long integerPrograms,
            @Nullable Long sampledLimits) {
        static Work of(Map<String, Double> figures) {
            return new Work(
                    count(figures.get("rounds")),
                    count(figures.get("firstCertifiedInRound")),
                    count(figures.get("gridHalvings")),
                    figures.get("gridObjective"),
                    figures.get("recentredObjective"),
                    count(figures.get("integerPrograms")),
                    count(figures.get("sampledLimits")));
        }

        private static @Nullable Long count(@Nullable Double figure) {
            return figure == null ? null : figure.longValue();
        }
    }

    static ChannelAnswer of(ChannelProblem given, SolveReport<Scheduling> report, double seconds) {
        Scheduling scheduling = report.solution();
        SchedulingProblem problem = given.whole();
        Work work = Work.of(scheduling.figures());
        if (!scheduling.hasPlan()) {
            return new NoPlan(
                    Summary.of(scheduling.status(), report, seconds, nearestMiss(given.channel(), problem, scheduling)),
                    work);
        }
        List<String> ids = problem.loads().stream().map(Load::id).toList();
        return new Plan(
                Summary.of(scheduling.status(), report, seconds, ""),
                scheduling.objective(),
                scheduling.bound(),
                scheduling.gap(),
                -Certificate.of(problem, scheduling.shifts()).worst().excess(),
                ofOrders(ById.of(ids, load -> scheduling.shifts()[load])),
                work);
    }

    private static String nearestMiss(Channel channel, SchedulingProblem problem, Scheduling scheduling) {
        Certificate.Extreme obstacle = scheduling.obstacle().orElseThrow();
        String orders = IntStream.range(0, problem.loads().size())
                .filter(i -> problem.loads().get(i).times()[0] + scheduling.shifts()[i] < obstacle.time()
                        && problem.loads().get(i).input() >= obstacle.output())
                .mapToObj(i -> problem.loads().get(i).id())
                .filter(Node::isId)
                .limit(MOST_NAMED)
                .map(Wording::quote)
                .collect(Collectors.joining(", "));
        return (scheduling.status() == Status.INFEASIBLE
                        ? "No shifts keep the levels within their limits"
                        : "No schedule was found, and none was ruled out")
                + ". At the nearest, " + ChannelProblem.describe(channel, obstacle, 0) + ", at minute "
                + Math.round(obstacle.time())
                + (orders.isEmpty() ? "." : ", after " + orders + ".");
    }

    /** Without an admission policy every order was wanted, so a refusal means that the case has not been solved. */
    static ChannelAnswer of(ChannelProblem given, Admission.Outcome outcome, double seconds) {
        Map<String, Refusal> refused = new LinkedHashMap<>();
        outcome.refusals().forEach(refusal -> refused.put(refusal.id(), refusal(given, refusal)));
        Map<String, Load> loads = new LinkedHashMap<>();
        given.standing().loads().forEach(load -> loads.put(load.id(), load));
        given.requests().stream()
                .filter(load -> !refused.containsKey(load.id()))
                .forEach(load -> loads.put(load.id(), load));
        Certificate certificate = Certificate.of(
                given.standing().with(List.copyOf(loads.values())),
                ById.inOrder(List.copyOf(loads.keySet()), outcome.shifts()));
        Status status = given.policy().isPresent() || (refused.isEmpty() && certificate.holds())
                ? Status.FEASIBLE
                : Status.UNKNOWN;
        return new Admitted(
                Summary.of(status, new SolveReport<>(outcome, StopReason.COMPLETED), seconds, ""),
                outcome.cost(),
                -certificate.worst().excess(),
                ofOrders(outcome.shifts()),
                refused);
    }

    private static Refusal refusal(ChannelProblem given, Admission.Refusal refusal) {
        double margin = given.policy().map(Admission.Policy::margin).orElse(0.0);
        boolean past = given.requests().stream()
                .anyMatch(load -> load.id().equals(refusal.id()) && load.times()[0] + load.maxShift() < 0);
        String withoutBreach = past
                ? "its latest start has passed"
                : "the levels are too near their limits until after its latest start";
        return new Refusal(
                refusal.obstacle().excess() > 0
                        ? ChannelProblem.describe(given.channel(), refusal.obstacle(), margin)
                        : withoutBreach,
                refusal.nearestShift().isPresent() ? refusal.nearestShift().getAsDouble() : null,
                refusal.largestShare());
    }

    /** Leaves out the pools' losses, which are loads but not orders. */
    private static Map<String, Double> ofOrders(Map<String, Double> shifts) {
        Map<String, Double> ofOrders = new LinkedHashMap<>(shifts);
        ofOrders.keySet().removeIf(id -> !Node.isId(id));
        return ofOrders;
    }
}
