package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.pumping.CycleRun;
import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.Move;
import io.headgate.solvers.network.Network;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/** How the steered links ran in the cycle that has just ended: as they were told, unless someone else held them or their meters deny it. */
final class PastOrders {

    /** A link that the model has carry over this share of its rating should show a flow. */
    private static final double PLAIN_FLOW = 0.1;

    /** A link whose meter shows this share of what a whole cycle would give ran for all of it, and is weak. */
    private static final double WHOLE = 0.85;

    private final Map<String, List<CycleRun.Order>> byAsset = new TreeMap<>();
    /** Those whose time of running was worked out from their meters. */
    private final Set<String> inferred = new HashSet<>();

    /** By pump: what its meter showed, where that was nothing although it was told to be on throughout. */
    private final Map<String, Double> idle = new TreeMap<>();

    private final Set<String> delivering = new HashSet<>();

    private final int seconds;
    private boolean known = true;

    PastOrders(
            NetworkFile file,
            SiteContext context,
            Instant from,
            Function<List<CycleRun.Order>, CycleRun.Outcome> simulate) {
        seconds = (int) Duration.between(from, context.time()).toSeconds();
        Pumps pumps = new Pumps(file, context);
        Map<String, Double> running = new TreeMap<>();
        for (Network.Link link : file.onOffLinks()) {
            String id = link.id();
            double metered = context.meanReading(file.asset(link).sensor().tag());
            List<CycleRun.Order> told = told(id, pumps.stateOf(link).getSwitches(), new LastPlan(context), from);
            boolean flowing = file.asset(link).showsFlow(metered);
            if (flowing) {
                delivering.add(id);
            }
            boolean driven = context.isInControl()
                    && pumps.isSwitched(link)
                    && !pumps.stateOf(link).getSwitches().isEmpty();
            if (driven
                    && (Double.isNaN(metered)
                            || flowing == told.stream().anyMatch(order -> order.speed() > 0)
                            || (!flowing && !id.startsWith("pump-")))) {
                byAsset.put(id, told);
            } else {
                known &= !Double.isNaN(metered);
                boolean on = flowing || (Double.isNaN(metered) && pumps.told(link) > 0);
                byAsset.put(id, List.of(new CycleRun.Order(0, id, on ? 1 : 0)));
                if (flowing) {
                    running.put(id, metered);
                } else if (driven && told.stream().allMatch(order -> order.speed() > 0)) {
                    idle.put(id, metered);
                }
            }
        }
        Map<String, Double> whole =
                running.isEmpty() ? Map.of() : simulate.apply(all()).flows();
        running.forEach((id, metered) -> {
            double share = Math.abs(metered / whole.getOrDefault(id, Double.NaN));
            if (share < WHOLE) {
                byAsset.put(
                        id, List.of(new CycleRun.Order(0, id, 1), new CycleRun.Order((int) (share * seconds), id, 0)));
                inferred.add(id);
            }
        });
    }

    /** Raises or clears each pump's alert. */
    void warnOfIdlePumps(
            NetworkFile file, SiteContext context, Function<List<CycleRun.Order>, CycleRun.Outcome> simulate) {
        delivering.forEach(id -> context.alerts().clear(PumpMeters.NO_FLOW, id));
        idle.forEach((id, metered) -> {
            List<CycleRun.Order> withIt = all().stream()
                    .map(order -> order.asset().equals(id) ? new CycleRun.Order(0, id, 1) : order)
                    .toList();
            if (simulate.apply(withIt).flows().getOrDefault(id, 0.0)
                    > PLAIN_FLOW * requireNonNull(file.links().get(id)).link().maxFlow()) {
                PumpMeters.warnOfNoFlow(context, id, metered);
            }
        });
    }

    /** A drive's speed is that of the last plan. */
    private List<CycleRun.Order> told(String asset, List<Move> switches, LastPlan plan, Instant from) {
        List<CycleRun.Order> orders = new ArrayList<>();
        for (int second = 0; second < seconds; second += 60) {
            Instant time = from.plusSeconds(second);
            double speed = Plans.valueAt(switches, time) > 0 ? plan.speedAt(asset, time) : 0;
            if (orders.isEmpty() || orders.get(orders.size() - 1).speed() != speed) {
                orders.add(new CycleRun.Order(second, asset, speed));
            }
        }
        return orders;
    }

    /** In the order of time. */
    List<CycleRun.Order> all() {
        return byAsset.values().stream()
                .flatMap(List::stream)
                .sorted(Comparator.comparingInt(CycleRun.Order::seconds))
                .toList();
    }

    /** False if some link was neither driven nor metered. Then a difference from the readings says nothing about the model. */
    boolean areKnown() {
        return known;
    }

    boolean isIndependentOfMeter(String asset) {
        return !inferred.contains(asset);
    }

    /** For how long before the cycle's end nothing is known to have switched, up to ten minutes. Negative if that is not known. */
    Duration steadyFor() {
        int last = all().stream().mapToInt(CycleRun.Order::seconds).max().orElse(0);
        return Duration.ofSeconds(inferred.isEmpty() ? Math.min(600, seconds - last) : -seconds);
    }
}
