package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.flows.OnOffPump;
import io.headgate.app.flows.PlanAudit;
import io.headgate.app.flows.Run;
import io.headgate.app.terms.Span;
import io.headgate.solvers.network.Network;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Checks the runs that a worker laid out under terms, against the limits of each link and its planned flows. */
final class RunCheck {
    private static final int DAY_MINUTES = 24 * 60;

    /** In m³/h. */
    private static final double ROUNDING = 0.001;

    private final Network network;
    private final OpenTerms open;
    private final Map<String, List<Double>> flows;
    private final Map<String, List<Run>> runs;
    private final int stepMinutes;

    /** Takes flows that have passed {@link NetworkCheck}. */
    RunCheck(Network network, OpenTerms open, Map<String, List<Double>> flows, Map<String, List<Run>> runs) {
        this.network = network;
        this.open = open;
        this.flows = flows;
        this.runs = runs;
        stepMinutes = (int) network.stepMinutes();
    }

    Optional<String> fault(PlanAudit audit) {
        return runs.keySet().stream()
                .filter(id -> !flows.containsKey(id))
                .findFirst()
                .map(id -> "it has runs for " + quote(id) + ", which is no link")
                .or(() -> network.links().stream()
                        .flatMap(link -> fault(link).map(fault -> quote(link.id()) + " " + fault).stream())
                        .findFirst())
                .or(() -> open.rules().stops().stream()
                        .filter(audit::breaks)
                        .findFirst()
                        .map(stop -> "it runs " + quote(stop.link()) + " against " + stop.rule()));
    }

    private Optional<String> fault(Network.Link link) {
        List<Run> own = runs.get(link.id());
        OnOffPump pump = open.pumps().get(link.id());
        List<Double> means = requireNonNull(flows.get(link.id()));
        if (own == null) {
            return pump == null ? Optional.empty() : Optional.of("has no runs");
        }
        int end = 0;
        for (Run run : own) {
            if (run.from() < end || run.to() <= run.from() || run.to() > stepMinutes * means.size()) {
                return Optional.of("has runs that overlap, or lie outside the plan");
            }
            if (!(run.flow() > (pump == null ? link.minFlow() : link.maxFlow()) - ROUNDING
                    && run.flow() < link.maxFlow() + ROUNDING)) {
                return Optional.of("runs at " + number(run.flow()) + " m3/h, which it cannot give");
            }
            end = run.to();
        }
        return IntStream.range(0, means.size())
                .filter(step -> !agrees(link, own, step, pump != null))
                .mapToObj(step -> "has runs that do not give its planned flow at step " + step)
                .findFirst()
                .or(() -> pump == null ? Optional.empty() : wear(link, pump, own, stepMinutes * means.size()));
    }

    /** A pump's runs are whole minutes. Where it meets a node that stores nothing, its flow is what is drawn there. */
    private boolean agrees(Network.Link link, List<Run> own, int step, boolean onOff) {
        Span span = new Span(step * stepMinutes, (step + 1) * stepMinutes);
        List<String> ends = List.of(link.from(), link.to());
        if (onOff
                && (ends.stream().anyMatch(network.junctions()::contains)
                        || ends.stream().anyMatch(node -> open.isolates(node, span)))) {
            return true;
        }
        double mean = own.stream()
                .mapToDouble(run -> run.flow() * span.minutesWithin(run.from(), run.to()) / stepMinutes)
                .sum();
        double minutes = onOff ? Math.max(2, 0.05 * stepMinutes) : 0;
        return Math.abs(mean - requireNonNull(flows.get(link.id())).get(step))
                <= ROUNDING + link.maxFlow() * minutes / stepMinutes;
    }

    /** Only a stop, or the end of the plan, may cut a run short. */
    private Optional<String> wear(Network.Link link, OnOffPump pump, List<Run> own, int minutes) {
        List<Double> starts = new ArrayList<>(pump.starts());
        boolean goesOn = pump.running() && !own.isEmpty() && own.get(0).from() == 0;
        int served = goesOn ? own.get(0).to() : 0;
        if (served < Math.min(minutes, pump.owedMinutes()) && !open.stops(link.id(), new Span(served, served + 1))) {
            return Optional.of("stops before its minimum run is over");
        }
        for (Run run : own.subList(goesOn ? 1 : 0, own.size())) {
            if (run.to() < minutes && run.to() - run.from() < pump.minRunMinutes()) {
                return Optional.of("has a run at minute " + run.from() + " that is shorter than its minimum");
            }
            int most = pump.maxStartsPerDay();
            if (starts.size() >= most && run.from() < starts.get(starts.size() - most) + DAY_MINUTES) {
                return Optional.of("has no start left at minute " + run.from());
            }
            starts.add((double) run.from());
        }
        return Optional.empty();
    }
}
