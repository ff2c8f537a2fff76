package io.headgate.app.channel;

import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Node;
import io.headgate.app.site.Answer;
import io.headgate.app.site.JsonAnswer;
import io.headgate.solvers.Status;
import io.headgate.solvers.Wording;
import io.headgate.solvers.channel.Admission;
import io.headgate.solvers.channel.Certificate;
import io.headgate.solvers.channel.Load;
import io.headgate.solvers.channel.Scheduling;
import io.headgate.solvers.channel.SchedulingProblem;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The results of a channel case. */
final class ChannelAnswer {
    /** The most orders that a proof of infeasibility names. */
    private static final int MOST_NAMED = 8;

    private ChannelAnswer() {}

    static Answer of(ChannelCase given, Scheduling scheduling, double seconds) {
        Map<String, Object> json = JsonAnswer.of(scheduling.status(), seconds).json();
        SchedulingProblem problem = given.whole();
        if (scheduling.hasPlan()) {
            Map<String, Double> shifts = new LinkedHashMap<>();
            problem.loads().forEach(load -> shifts.put(load.id(), scheduling.shifts()[shifts.size()]));
            json.put("objective", scheduling.objective());
            json.put("bound", scheduling.bound());
            addSchedule(json, shifts, Certificate.of(problem, scheduling.shifts()));
        } else {
            Certificate.Extreme obstacle = scheduling.obstacle().orElseThrow();
            String orders = IntStream.range(0, problem.loads().size())
                    .filter(i -> problem.loads().get(i).times()[0] + scheduling.shifts()[i] < obstacle.time()
                            && problem.loads().get(i).input() >= obstacle.output())
                    .mapToObj(i -> problem.loads().get(i).id())
                    .filter(Node::isId)
                    .limit(MOST_NAMED)
                    .map(Wording::quote)
                    .collect(Collectors.joining(", "));
            json.put(
                    "reason",
                    (scheduling.status() == Status.INFEASIBLE
                                    ? "No shifts keep the levels within their limits"
                                    : "No schedule was found, and none was ruled out")
                            + ". At the nearest, " + ChannelCase.describe(given.channel(), obstacle, 0) + ", at minute "
                            + Math.round(obstacle.time())
                            + (orders.isEmpty() ? "." : ", after " + orders + "."));
        }
        scheduling
                .figures()
                .forEach((name, value) ->
                        json.put(name, value == Math.rint(value) ? (Number) value.longValue() : value));
        return new JsonAnswer(scheduling.status(), json);
    }

    /** Without an admission policy every order was wanted, so a refusal means that the case has not been solved. */
    static Answer of(ChannelCase given, Admission.Outcome outcome, double seconds) {
        Set<String> refused =
                outcome.refusals().stream().map(Admission.Refusal::id).collect(Collectors.toSet());
        Map<String, Load> loads = new LinkedHashMap<>();
        given.standing().loads().forEach(load -> loads.put(load.id(), load));
        given.requests().stream()
                .filter(load -> !refused.contains(load.id()))
                .forEach(load -> loads.put(load.id(), load));
        double[] shifts = loads.keySet().stream()
                .mapToDouble(id -> requireNonNull(outcome.shifts().get(id)))
                .toArray();
        Certificate certificate = Certificate.of(given.standing().with(List.copyOf(loads.values())), shifts);
        Status status = given.policy().isPresent() || (refused.isEmpty() && certificate.holds())
                ? Status.FEASIBLE
                : Status.UNKNOWN;
        Map<String, Object> json = JsonAnswer.of(status, seconds).json();
        json.put("objective", outcome.cost());
        addSchedule(json, outcome.shifts(), certificate);
        Map<String, Object> refusals = new LinkedHashMap<>();
        for (Admission.Refusal refusal : outcome.refusals()) {
            Map<String, Object> details = new LinkedHashMap<>();
            details.put(
                    "reason",
                    refusal.obstacle().excess() > 0
                            ? ChannelCase.describe(
                                    given.channel(),
                                    refusal.obstacle(),
                                    given.policy().map(Admission.Policy::margin).orElse(0.0))
                            : "the levels are too near their limits until after its latest start");
            refusal.nearestShift().ifPresent(shift -> details.put("nearestShiftMinutes", shift));
            details.put("largestShare", refusal.largestShare());
            refusals.put(refusal.id(), details);
        }
        json.put("refused", refusals);
        return new JsonAnswer(status, json);
    }

    private static void addSchedule(Map<String, Object> json, Map<String, Double> shifts, Certificate certificate) {
        Map<String, Double> ofOrders = new LinkedHashMap<>(shifts);
        ofOrders.keySet().removeIf(id -> !Node.isId(id));
        json.put("leastMargin", -certificate.worst().excess());
        json.put("shiftMinutes", ofOrders);
    }
}
