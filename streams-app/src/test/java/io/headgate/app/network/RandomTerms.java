package io.headgate.app.network;

import io.headgate.app.TinyCases;
import io.headgate.app.flows.OnOffPump;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import io.headgate.app.terms.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A seeded case under terms, over a day. Each zone has a station of pumps that fills a tank, from the well or an
 * earlier zone, and a valve from that tank to its customers. Stations share meters in pairs.
 */
final class RandomTerms {
    static final int MINUTES = 24 * 60;

    final List<NetworkCase.Tank> tanks = new ArrayList<>();
    final List<NetworkCase.Link> links = new ArrayList<>();
    final Map<String, OnOffPump> pumps = new TreeMap<>();
    final Map<String, Double> volumes = new TreeMap<>();
    final Map<String, double[]> forecast = new TreeMap<>();
    final List<MeterOutlook> meters = new ArrayList<>();
    final PlanRules rules = new PlanRules(
            new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    final int stepMinutes;

    private final Random random;
    private final double currency;

    RandomTerms(long seed, int zones, int stepMinutes, double currency) {
        random = new Random(seed);
        random.nextDouble();
        this.stepMinutes = stepMinutes;
        this.currency = currency;
        List<String> metered = new ArrayList<>();
        for (int zone = 0; zone < zones; zone++) {
            metered.addAll(zone(zone));
            if (zone % 2 == 1 || zone == zones - 1) {
                meter("meter" + zone, List.copyOf(metered));
                metered.clear();
            }
        }
        double daily = forecast.values().stream()
                .mapToDouble(flows -> 24 * Arrays.stream(flows).average().orElseThrow())
                .sum();
        rules.allowances()
                .add(new PlanRules.Allowance(
                        "licence", "well", new Span(-200, 1240), daily * random.nextDouble(0.7, 1.5)));
    }

    /** Returns its pumps. */
    private List<String> zone(int zone) {
        String tank = "tank" + zone;
        double flow = random.nextDouble(30, 100) / (zone % 3 == 0 ? 1 : 3);
        double size = flow * random.nextDouble(12, 30);
        tanks.add(new NetworkCase.Tank(tank, 0.05 * size, size, 0.3 * size));
        volumes.put(tank, size * random.nextDouble(0.45, 0.95));
        forecast.put("tee" + zone, series(minute -> flow * (1 - 0.4 * Math.cos(2 * Math.PI * minute / MINUTES))));
        links.add(new NetworkCase.Link("valve" + zone, tank, "tee" + zone, 0, 2 * flow, 0, 0, "grid"));
        List<String> station = new ArrayList<>();
        for (int pump = random.nextInt(2, 4); pump > 0; pump--) {
            String id = "pump" + zone + "-" + pump;
            boolean first = zone % 3 == 0;
            station.add(id);
            links.add(new NetworkCase.Link(
                    id,
                    first ? "well" : "tank" + (zone - zone % 3),
                    tank,
                    0,
                    (first ? flow + 40 : flow) * random.nextDouble(1.1, 2.5),
                    0,
                    random.nextDouble(0.3, 0.6),
                    "grid"));
            if (random.nextInt(5) > 0) {
                List<Double> starts = random.doubles(random.nextInt(3), -1400, -5)
                        .sorted()
                        .boxed()
                        .toList();
                pumps.put(
                        id,
                        new OnOffPump(
                                15 * random.nextInt(1, 7),
                                random.nextInt(3, 12),
                                !starts.isEmpty() && random.nextBoolean(),
                                starts,
                                false));
            }
            if (random.nextInt(4) == 0) {
                rules.stops().add(new PlanRules.Stop("stop of " + id, id, span(300)));
            }
        }
        if (random.nextInt(4) == 0) {
            rules.turnovers()
                    .add(new PlanRules.Turnover(
                            "turnover of " + tank, tank, new Span(0, MINUTES), 0.4 * size, null, null));
        }
        return station;
    }

    private void meter(String id, List<String> behind) {
        double all = links.stream()
                .filter(link -> behind.contains(link.id()))
                .mapToDouble(link -> link.maxFlow() * link.kwhPerM3())
                .sum();
        double solar = random.nextBoolean() ? 0.3 * all : 0;
        List<Double> other = NetworkAnswer.boxed(series(minute ->
                5 - solar * Math.max(0, -Math.cos(2 * Math.PI * minute / MINUTES))));
        meters.add(new MeterOutlook(
                id,
                behind,
                other,
                Collections.nCopies(other.size(), 0.02 * currency),
                List.of(peak("all hours", 0, MINUTES, all * random.nextDouble(0.4)), peak("afternoon", 750, 1080, 0))));
        if (random.nextBoolean()) {
            rules.powerCaps()
                    .add(new PlanRules.PowerCap(
                            "cap of " + id, behind, other, span(200), 5 + all * random.nextDouble(0.5)));
        }
    }

    private MeterOutlook.Peak peak(String name, int from, int to, double paid) {
        List<Span> windows = IntStream.range(from / 15, to / 15)
                .mapToObj(quarter -> new Span(15 * quarter, 15 * quarter + 15))
                .toList();
        return new MeterOutlook.Peak(name, windows, 0, paid, 0.7 * currency);
    }

    private Span span(int longest) {
        int from = random.nextInt(100, 1200);
        return new Span(from, from + random.nextInt(20, longest));
    }

    private double[] series(IntToDoubleFunction atMinute) {
        return IntStream.range(0, MINUTES / stepMinutes)
                .mapToDouble(step -> atMinute.applyAsDouble(step * stepMinutes))
                .toArray();
    }

    String text() {
        Map<String, Object> site = Map.of(
                "kind",
                "network",
                "stepMinutes",
                stepMinutes,
                "sources",
                List.of("well"),
                "junctions",
                forecast.keySet(),
                "tanks",
                tanks,
                "links",
                links,
                "demands",
                forecast.keySet().stream()
                        .map(tee -> new NetworkCase.Demand(tee, tee))
                        .toList());
        Map<String, Object> inputs = Map.of(
                "volumes",
                volumes,
                "previousFlows",
                links.stream().collect(Collectors.toMap(NetworkCase.Link::id, link -> 0)),
                "pricePerKwh",
                Map.of("grid", series(minute -> currency * (minute >= 480 && minute < 1320 ? 0.15 : 0.09))),
                "forecast",
                forecast,
                "terms",
                new Terms(meters, rules, null, 0),
                "pumps",
                pumps);
        return WireFormat.text(Map.of("site", site, "inputs", inputs));
    }

    NetworkAnswer.Plan solve() {
        return (NetworkAnswer.Plan) TinyCases.solve(text());
    }
}
