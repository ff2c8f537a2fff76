package io.headgate.solvers.internal.pumping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ObligationsTest {
    private static final int HOURS = 6;
    private static final int WELL = 2;
    private static final double[] OTHER_KILOWATTS = {6, 2, -15, -30, 0, 9};
    private static final double DISCOUNT = 0.04;
    private static final double PAID_KILOWATTS = 12;
    private static final double PEAK_PRICE = 0.5;
    private static final Obligations.Circuit BOTH =
            new Obligations.Circuit(new int[] {0, 1}, new double[] {1, 1}, OTHER_KILOWATTS);

    /** What a schedule does, seen hour by hour with none of the search's code. */
    private record Seen(double energyCost, double[] kilowatts, double[] drawn) {
        static Seen of(SmallStation station, Schedule schedule) {
            double[] kilowatts = new double[HOURS];
            double[] drawn = new double[HOURS];
            double cost = station.cost(schedule, (simulation, hour) -> {
                kilowatts[hour] = simulation.kilowatts(0) + simulation.kilowatts(1);
                drawn[hour] = 3_600 * (simulation.flow(0) + simulation.flow(1));
            });
            return new Seen(cost, kilowatts, drawn);
        }

        double imported(int hour) {
            return Math.max(0, kilowatts[hour] + OTHER_KILOWATTS[hour]);
        }

        double bill() {
            double peak = IntStream.range(0, HOURS / 2)
                    .mapToDouble(window -> (imported(2 * window) + imported(2 * window + 1)) / 2)
                    .max()
                    .orElseThrow();
            double solar = IntStream.range(0, HOURS)
                    .mapToDouble(hour -> Math.min(kilowatts[hour], Math.max(0, -OTHER_KILOWATTS[hour])))
                    .sum();
            return energyCost + PEAK_PRICE * Math.max(0, peak - PAID_KILOWATTS) - DISCOUNT * solar;
        }
    }

    private static List<Seen> everySchedule(int seed) {
        SmallStation station = new SmallStation(seed, HOURS);
        return LongStream.range(0, 1 << SmallStation.PUMPS * HOURS)
                .mapToObj(bits -> Seen.of(station, station.schedule(bits)))
                .filter(seen -> Double.isFinite(seen.energyCost()))
                .sorted(Comparator.comparingDouble(Seen::energyCost))
                .toList();
    }

    private static ScheduleCheck search(SmallStation station) {
        Verdict best = PumpScheduler.search(
                station.problem, List.of(station.schedule(0)), new PumpScheduler.Effort(20_000, 1, 1));
        return new ScheduleCheck(station.problem, best.schedule());
    }

    @Test
    void theSearchComesWithinHalfAPercentOfTheLeastBillOfAllSchedules() {
        double[] discounts = new double[HOURS];
        Arrays.fill(discounts, DISCOUNT);
        List<Obligations.Window> windows = IntStream.range(0, HOURS / 2)
                .mapToObj(window -> new Obligations.Window(2 * window, 2 * window + 2, 2, 0))
                .toList();
        Obligations charges = new Obligations(
                List.of(new Obligations.Meter(
                        BOTH, discounts, List.of(new Obligations.Peak("peak", windows, PAID_KILOWATTS, PEAK_PRICE)))),
                List.of(),
                List.of(),
                List.of());
        int changedByThePeak = 0;
        for (int seed = 1; seed <= 6; seed++) {
            List<Seen> all = everySchedule(seed);
            if (!all.isEmpty()) {
                double least = all.stream().mapToDouble(Seen::bill).min().orElseThrow();
                SmallStation station = new SmallStation(seed, HOURS, charges);
                Verdict found = search(station).verdict();

                double bill = Seen.of(station, found.schedule()).bill();
                assertThat(bill).isCloseTo(least, withinPercentage(0.5));
                assertThat(found.cost()).as("with the token cost of its starts").isCloseTo(bill, withinPercentage(0.1));
                changedByThePeak += all.get(0).bill() > 1.01 * least ? 1 : 0;
            }
        }
        assertThat(changedByThePeak).isGreaterThan(1);
    }

    @Test
    void theSearchFindsTheCheapestScheduleThatKeepsARuleWhichBinds() {
        int bound = 0;
        for (int seed = 1; seed <= 6; seed++) {
            List<Seen> all = everySchedule(seed);
            ToDoubleFunction<Seen> early = seen -> seen.drawn()[0] + seen.drawn()[1] + seen.drawn()[2];
            bound += keeps(
                    seed,
                    all,
                    early,
                    limit -> new Obligations(
                            List.of(),
                            List.of(),
                            List.of(new Obligations.Allowance("well", WELL, 0, 3, limit)),
                            List.of()));
            ToDoubleFunction<Seen> late = seen -> Math.max(seen.imported(4), seen.imported(5));
            bound += keeps(
                    seed,
                    all,
                    late,
                    limit -> new Obligations(
                            List.of(),
                            List.of(new Obligations.PowerCap("cap", BOTH, 4, 6, limit)),
                            List.of(),
                            List.of()));
        }
        assertThat(bound).isGreaterThan(3);
    }

    /** Limits a figure to less than the cheapest schedule has. Returns 1 if some schedule can keep that. */
    private static int keeps(
            int seed, List<Seen> all, ToDoubleFunction<Seen> figure, DoubleFunction<Obligations> rule) {
        double limit = all.isEmpty() ? 0 : 0.85 * figure.applyAsDouble(all.get(0));
        Optional<Seen> cheapest =
                all.stream().filter(seen -> figure.applyAsDouble(seen) < limit).findFirst();
        cheapest.ifPresent(expected -> {
            SmallStation station = new SmallStation(seed, HOURS, rule.apply(limit));
            ScheduleCheck found = search(station);
            assertThat(found.unmetRules()).isEmpty();
            assertThat(station.cost(found.verdict().schedule())).isCloseTo(expected.energyCost(), within(1e-6));
        });
        return cheapest.isPresent() ? 1 : 0;
    }

    @Test
    void aTurnoverThatAScheduleLacksIsNamedWithItsAmount() {
        SmallStation station = new SmallStation(
                1,
                HOURS,
                new Obligations(
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of(new Obligations.Turnover(
                                "fresh",
                                new int[] {0},
                                0,
                                1,
                                500,
                                Double.POSITIVE_INFINITY,
                                Double.NEGATIVE_INFINITY))));
        Simulation idle = new Simulation(station.problem.model());
        idle.solve();

        assertThat(new ScheduleCheck(station.problem, station.schedule(0)).unmetRules())
                .singleElement()
                .satisfies(unmet -> {
                    assertThat(unmet.rule()).isEqualTo("fresh");
                    assertThat(unmet.amount()).isCloseTo(500 - 3_600 * idle.outflow(0), within(0.01));
                });
    }

    @Test
    void anIsolatedTankStandsStillForJustThatTime() {
        Simulation simulation = new Simulation(new SmallStation(1, HOURS).problem.model());
        simulation.isolateTank(0, 1_000, 5_000);
        Map<Integer, Double> levels = new TreeMap<>();
        while (simulation.time() < 7_200) {
            assertThat(simulation.solve()).isTrue();
            simulation.advance(7_200);
            levels.put(simulation.time(), simulation.level(0));
        }

        assertThat(levels).containsOnlyKeys(1_000, 3_600, 5_000, 7_200);
        assertThat(levels.get(5_000)).isCloseTo(levels.get(1_000), within(1e-4));
        assertThat(levels.get(7_200)).isGreaterThan(levels.get(5_000) + 0.01);
    }
}
