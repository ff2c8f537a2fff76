package io.headgate.app.reservoirs;

import io.headgate.app.Kinds;
import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.stored.CascadeExpectation;
import io.headgate.solvers.reservoirs.CascadeSolver;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/**
 * A seeded site and its inputs: a tree of reservoirs in drought, plenty or flood, with heads, ramps, overrides and ties.
 * Odd seeds follow a demand, and even ones sell.
 */
final class RandomCascade {
    private final Random random;
    private final int steps;
    private final boolean sells;
    private final double water;
    private final double power;
    private final double[] goal;
    private final List<Map<String, Object>> reservoirs = new ArrayList<>();
    private final List<Map<String, Object>> releases = new ArrayList<>();
    private final Map<String, Double> finals = new TreeMap<>();
    private final CascadeExpectation known = new CascadeExpectation(
            new TreeMap<>(), new TreeMap<>(), new TreeMap<>(), new TreeMap<>(), new TreeMap<>(), 0L);

    /** The three factors multiply every volume, power and price. */
    RandomCascade(int seed, int steps, double water, double power, double money) {
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        this.steps = steps;
        this.water = water;
        this.power = power;
        sells = seed % 2 == 0;
        int count = random.nextInt(1, 5);
        boolean heads = random.nextInt(3) == 0;
        boolean ramps = random.nextBoolean();
        double wetness = random.nextDouble(0.2, 3);
        for (int i = 0; i < count; i++) {
            addDam("r" + i, i == count - 1 ? "" : "r" + random.nextInt(i + 1, count), heads, ramps, wetness);
        }
        double demand = random.nextDouble(0.5, 2.5) * count * power;
        goal = DoubleStream.generate(
                        () -> sells ? money * Math.floorDiv(random.nextInt(-1, 12), 2) : demand * random.nextDouble())
                .limit(steps)
                .toArray();
    }

    RandomCascade(int seed, int steps) {
        this(seed, steps, 1, 1, 1);
    }

    private void addDam(String id, String to, boolean heads, boolean ramps, double wetness) {
        double most = water * (random.nextBoolean() ? random.nextDouble(3, 8) : random.nextDouble(20, 200));
        finals.put(id, random.nextBoolean() ? water : most / 2);
        reservoirs.add(Map.of(
                "id", id,
                "minVolume", water,
                "maxVolume", most,
                "minFinalVolume", finals.getOrDefault(id, water),
                "levelCurve", List.of(List.of(30, water), List.of(42, 0.6 * most), List.of(46, most))));
        known.getVolumes().put(id, most * random.nextDouble(0.5, 1));
        known.getInflows().put(id, series(steps, wetness));
        int delay = random.nextInt(3);
        Map<String, Object> turbine = addRelease(id + "-turbine", id, to, delay, ramps && random.nextBoolean());
        turbine.put("min", random.nextBoolean() ? 0 : water * random.nextDouble(0.5));
        turbine.put("max", water * random.nextDouble(1, 3));
        turbine.put("powerLinear", random.nextDouble(0.5, 1.5) * power / water);
        turbine.put("powerQuadratic", random.nextBoolean() ? 0 : -random.nextDouble(0.08) * power / water / water);
        if (heads && random.nextInt(4) > 0) {
            turbine.putAll(Map.of("tailwaterLevel", 5, "ratedHead", 38));
        }
        Map<String, Object> spillway = addRelease(id + "-spill", id, to, delay, ramps && random.nextBoolean());
        spillway.put("min", random.nextInt(5) == 0 ? water / 10 : 0);
        if (random.nextInt(4) == 0) {
            spillway.put("max", water * random.nextDouble(1, 3));
        }
    }

    private Map<String, Object> addRelease(String id, String from, String to, int delay, boolean ramped) {
        Map<String, Object> release = new LinkedHashMap<>(Map.of("id", id, "from", from, "delaySteps", delay));
        if (!to.isEmpty()) {
            release.put("to", to);
        }
        known.getInTransit().put(id, series(delay, 1));
        if (ramped) {
            release.put("maxRampUp", water * random.nextDouble(0.05, 0.6));
            if (random.nextInt(4) > 0) {
                release.put("maxRampDown", water * random.nextDouble(0.05, 0.6));
            }
            known.getPresentReleases().put(id, random.nextBoolean() ? 0 : water * random.nextDouble(2));
        }
        if (random.nextInt(8) == 0) {
            known.getFixed().put(id, Collections.nCopies(random.nextInt(1, 4), water * random.nextDouble()));
        }
        releases.add(release);
        return release;
    }

    private List<Double> series(int length, double most) {
        return random.doubles(length).map(share -> share * most * water).boxed().toList();
    }

    RandomCascade shuffled() {
        Collections.shuffle(reservoirs, random);
        Collections.shuffle(releases, random);
        return this;
    }

    /** Adds a vast lake that cannot reach its final volume. It has turbines only if no demand would tie them to the rest. */
    RandomCascade withUnconnectedLake() {
        reservoirs.add(Map.of("id", "far", "maxVolume", 1e5, "minFinalVolume", 9e4));
        finals.put("far", 9e4);
        known.getVolumes().put("far", 5e4);
        known.getInflows().put("far", series(steps, 100));
        releases.add(Map.of("id", "far-gate", "from", "far", "max", 5e3, "powerLinear", sells ? 100 : 0));
        known.getInTransit().put("far-gate", List.of());
        return this;
    }

    CascadeFile file() {
        Map<String, Object> site = new LinkedHashMap<>(Map.of(
                "id",
                "random",
                "kind",
                "reservoirs",
                "stepMinutes",
                60,
                "horizonSteps",
                steps,
                "reservoirs",
                reservoirs,
                "releases",
                releases));
        if (sells) {
            site.put("sellAt", "market");
        }
        return ((CascadeSite) Kinds.ALL.read("random.json", WireFormat.text(site))).file();
    }

    CascadeCase toCase() {
        return new CascadeCase(
                file().model(),
                new CascadeCase.Inputs(
                        known.getVolumes(),
                        finals,
                        ById.series(known.getInTransit()),
                        ById.series(known.getInflows()),
                        sells ? null : goal,
                        sells ? goal : null,
                        ById.series(known.getFixed()),
                        known.getPresentReleases(),
                        null,
                        true));
    }

    CascadeAnswer.Plan solve() {
        return solve(toCase().settings());
    }

    CascadeAnswer.Plan solve(CascadeSolver.Settings settings) {
        CascadeCase given = toCase();
        return (CascadeAnswer.Plan)
                CascadeAnswer.of(given.site(), CascadeSolver.solveAndReport(given.problem(), settings), 0);
    }

    CascadeCheck check(CascadeAnswer.Plan plan) {
        return new CascadeCheck(file(), known, plan);
    }
}
