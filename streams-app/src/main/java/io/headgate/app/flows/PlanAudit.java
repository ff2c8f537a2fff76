package io.headgate.app.flows;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import io.headgate.solvers.network.Network;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Measures what a plan's runs do against the terms. It shares nothing with the planner, so a site can use it on an
 * answer that it does not trust.
 *
 * @param volumes by tank, now
 * @param draws by tank and junction, the forecast of each step
 * @param flows by link, the mean of each step
 * @param runs by link, in order; one that has none here holds its mean through each step
 */
public record PlanAudit(
        Network network,
        Map<String, Double> volumes,
        Map<String, List<Double>> draws,
        Map<String, List<Double>> flows,
        Map<String, List<Run>> runs) {
    /** In kW, m³ or m³/h. */
    private static final double ROUNDING = 0.01;

    /** A plan may miss this share of a turnover, which the timing of its runs explains. */
    private static final double TURNOVER_SLACK = 0.01;

    /** The greatest mean power of a charge's windows, beside what is paid for already. */
    public record PlannedPeak(String meter, String name, double kilowatts, double paidKilowatts) {}

    private int stepMinutes() {
        return (int) network.stepMinutes();
    }

    private int minutes() {
        return stepMinutes() * flows.values().iterator().next().size();
    }

    private List<Network.Link> links(Predicate<Network.Link> chosen) {
        return network.links().stream().filter(chosen).toList();
    }

    /** The integral of a series that has a value for each step, in its unit times hours. */
    private double integral(List<Double> byStep, int from, int to) {
        double sum = 0;
        for (int step = from / stepMinutes(); step * stepMinutes() < to; step++) {
            sum += byStep.get(step)
                    * new Span(from, to).minutesWithin(step * stepMinutes(), (step + 1) * stepMinutes());
        }
        return sum / 60;
    }

    /** In m³. */
    private double carried(String link, int from, int to) {
        List<Run> own = runs.get(link);
        return own == null
                ? integral(requireNonNull(flows.get(link)), from, to)
                : own.stream()
                        .mapToDouble(run -> run.flow() * new Span(run.from(), run.to()).minutesWithin(from, to) / 60)
                        .sum();
    }

    private double meanKilowatts(List<Network.Link> links, List<Double> other, int from, int to) {
        double kilowattHours = links.stream()
                .mapToDouble(link -> link.kwhPerM3() * carried(link.id(), from, to))
                .sum();
        return 60 * (kilowattHours + integral(other, from, to)) / (to - from);
    }

    /** What the links bring to a node, less what they take from it. */
    private double inflow(String node, int from, int to) {
        return network.links().stream()
                .filter(link -> touches(link, node))
                .mapToDouble(link -> (link.to().equals(node) ? 1 : -1) * carried(link.id(), from, to))
                .sum();
    }

    private static boolean touches(Network.Link link, String node) {
        return link.from().equals(node) || link.to().equals(node);
    }

    /** The minutes of a span, within the plan, at which it begins or ends, a step ends, or one of these links changes. */
    private int[] edges(Span span, List<Network.Link> links) {
        int from = Math.max(0, span.from());
        int to = Math.min(minutes(), span.to());
        IntStream switches = links.stream()
                .flatMap(link -> runs.getOrDefault(link.id(), List.of()).stream())
                .flatMapToInt(run -> IntStream.of(run.from(), run.to()));
        IntStream steps = IntStream.iterate(0, minute -> minute < to, minute -> minute + stepMinutes());
        return IntStream.concat(IntStream.of(from, to), IntStream.concat(switches, steps))
                .filter(minute -> minute >= from && minute <= to)
                .sorted()
                .distinct()
                .toArray();
    }

    /** Runs are whole minutes, so each can carry half a minute's water more or less than was planned, at either end. */
    private double rounding(String node, Span span) {
        return ROUNDING
                + links(link -> touches(link, node)).stream()
                        .flatMap(link -> runs.getOrDefault(link.id(), List.of()).stream())
                        .filter(run -> span.minutesWithin(run.from(), run.to()) > 0)
                        .mapToDouble(run -> Math.abs(run.flow()) / 60)
                        .sum();
    }

    /** For each charge that has a window in the plan. */
    public List<PlannedPeak> peaks(List<MeterOutlook> meters) {
        List<PlannedPeak> peaks = new ArrayList<>();
        for (MeterOutlook meter : meters) {
            List<Network.Link> links = links(link -> meter.links().contains(link.id()));
            for (MeterOutlook.Peak peak : meter.peaks()) {
                peak.windows().stream()
                        .filter(window -> window.minutesWithin(0, minutes()) > 0)
                        .mapToDouble(window -> {
                            int from = Math.max(0, window.from());
                            int to = Math.min(minutes(), window.to());
                            double drawn = window.from() < 0 ? 60 * peak.drawnKwh() : 0;
                            return (drawn + (to - from) * meanKilowatts(links, meter.otherKilowatts(), from, to))
                                    / (to - (double) window.from());
                        })
                        .max()
                        .ifPresent(most ->
                                peaks.add(new PlannedPeak(meter.id(), peak.name(), most, peak.paidKilowatts())));
            }
        }
        return peaks;
    }

    /** Whether the link carries water at some time of a stop. */
    public boolean breaks(PlanRules.Stop stop) {
        int[] edges = edges(stop.span(), links(link -> link.id().equals(stop.link())));
        return flows.containsKey(stop.link())
                && IntStream.range(1, edges.length)
                        .anyMatch(i -> Math.abs(carried(stop.link(), edges[i - 1], edges[i])) > ROUNDING);
    }

    /** By rule that is not met: what the plan falls short by first, in words. */
    public Map<String, String> unmet(PlanRules rules) {
        Map<String, String> unmet = new TreeMap<>();
        BiConsumer<String, Optional<String>> note =
                (rule, words) -> words.ifPresent(any -> unmet.putIfAbsent(rule, any));
        rules.stops().forEach(stop -> note.accept(stop.rule(), shortfall(stop)));
        rules.isolations().forEach(isolation -> note.accept(isolation.rule(), shortfall(isolation)));
        rules.allowances().forEach(allowance -> note.accept(allowance.rule(), shortfall(allowance)));
        rules.turnovers().forEach(turnover -> note.accept(turnover.rule(), shortfall(turnover)));
        rules.powerCaps().forEach(cap -> note.accept(cap.rule(), shortfall(cap)));
        return unmet;
    }

    private Optional<String> shortfall(PlanRules.Stop stop) {
        if (breaks(stop)) {
            return Optional.of("the plan runs " + quote(stop.link()) + " during it");
        }
        Deque<String> open = new ArrayDeque<>();
        links(link -> link.id().equals(stop.link())).forEach(link -> open.add(link.to()));
        Set<String> seen = new HashSet<>();
        while (!open.isEmpty()) {
            String node = open.pop();
            if (network.junctions().contains(node) && seen.add(node)) {
                double lack = lack(node, stop.span());
                if (lack > ROUNDING) {
                    return Optional.of("junction " + quote(node) + " lacks " + tenths(lack) + " m3 during it");
                }
                links(link -> link.from().equals(node)).forEach(link -> open.add(link.to()));
            }
        }
        return Optional.empty();
    }

    /** A junction's flows follow its draw whatever a pump's runs are, so this goes by the means. */
    private double lack(String junction, Span span) {
        PlanAudit means = new PlanAudit(network, volumes, draws, flows, Map.of());
        return IntStream.iterate(0, minute -> minute < minutes(), minute -> minute + stepMinutes())
                .filter(minute -> span.minutesWithin(minute, minute + stepMinutes()) > 0)
                .mapToDouble(minute -> Math.max(0, -means.gain(junction, minute, minute + stepMinutes())))
                .sum();
    }

    private double gain(String node, int from, int to) {
        return inflow(node, from, to) - integral(requireNonNull(draws.get(node)), from, to);
    }

    /** A tank's volumes at these minutes. None if the flow model does not have it. */
    private DoubleSummaryStatistics volumesAt(String tank, int[] minutes) {
        DoubleSummaryStatistics seen = new DoubleSummaryStatistics();
        Double now = volumes.get(tank);
        double volume = now == null ? 0 : now;
        for (int i = 0; now != null && i < minutes.length; i++) {
            volume += gain(tank, i == 0 ? 0 : minutes[i - 1], minutes[i]);
            seen.accept(volume);
        }
        return seen;
    }

    private Optional<String> shortfall(PlanRules.Isolation isolation) {
        DoubleSummaryStatistics seen = volumesAt(isolation.tank(), edges(isolation.span(), List.of()));
        double moved = seen.getMax() - seen.getMin();
        return moved > rounding(isolation.tank(), isolation.span())
                ? Optional.of("the links cannot match the demand without the tank, by " + tenths(moved) + " m3")
                : Optional.empty();
    }

    /** One that ends after the plan is only a share of its day, which the rest of the day may make up for. */
    private Optional<String> shortfall(PlanRules.Allowance allowance) {
        int[] edges = edges(allowance.span(), List.of());
        double over = edges.length == 0 || allowance.span().to() > minutes()
                ? 0
                : -inflow(allowance.source(), edges[0], edges[edges.length - 1]) - Math.max(0, allowance.cubicMetres());
        return over > rounding(allowance.source(), allowance.span())
                ? Optional.of("the plan takes " + tenths(over) + " m3 too much")
                : Optional.empty();
    }

    /** One that ends after the plan may still be met. */
    private Optional<String> shortfall(PlanRules.Turnover turnover) {
        String tank = turnover.tank();
        DoubleSummaryStatistics seen = volumesAt(tank, edges(turnover.span(), links(link -> touches(link, tank))));
        if (seen.getCount() == 0 || turnover.span().to() > minutes()) {
            return Optional.empty();
        }
        Stream.of(turnover.leastSoFar(), turnover.greatestSoFar())
                .filter(Objects::nonNull)
                .forEach(seen::accept);
        double lack = turnover.cubicMetres() - (seen.getMax() - seen.getMin());
        return lack > Math.max(TURNOVER_SLACK * turnover.cubicMetres(), rounding(tank, turnover.span()))
                ? Optional.of("the plan turns over " + tenths(lack) + " m3 too little")
                : Optional.empty();
    }

    private Optional<String> shortfall(PlanRules.PowerCap cap) {
        List<Network.Link> links = links(link -> cap.links().contains(link.id()));
        int[] edges = edges(cap.span(), links);
        double most = 0;
        int minutes = 0;
        for (int i = 1; i < edges.length; i++) {
            double over = meanKilowatts(links, cap.otherKilowatts(), edges[i - 1], edges[i]) - cap.kilowatts();
            most = Math.max(most, over);
            minutes += over > ROUNDING ? edges[i] - edges[i - 1] : 0;
        }
        return minutes > 0
                ? Optional.of("the plan draws up to " + tenths(most) + " kW too much, for " + minutes + " minutes")
                : Optional.empty();
    }

    /** Rounded up, so that a shortfall never reads as none. */
    private static String tenths(double amount) {
        return number(Math.ceil(10 * amount - ROUNDING) / 10);
    }
}
