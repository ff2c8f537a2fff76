package io.headgate.app.network;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.Documents;
import io.headgate.schemas.Alert;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;

/**
 * A town in closed loop, with its bill worked out here from the set-points, minute by minute. Two pumps fill a low
 * tank and a third lifts from it to a high one. One meter has them all, and an office.
 *
 * @param flows of the three pumps
 * @param steady how many of the pumps, from the first, can give any flow
 * @param noise the spread of the real demand about its forecast, as a share
 * @param solar the kW of panels behind the meter at noon, whose surplus earns nothing
 * @param firstDay of June 2026, which begins on a Monday
 */
record MeteredTown(
        List<Double> flows, double low, double high, int steady, double noise, double solar, int firstDay, int days) {
    static final double[] KWH_PER_M3 = {0.42, 0.36, 0.5};
    static final double ALL_HOURS_PRICE = 21.3;
    static final double ON_PEAK_PRICE = 21.19;
    static final double RESERVE = 0.3;
    static final double MARGIN = 0.05;
    static final List<String> PUMPS = List.of("small", "large", "booster");
    static final List<String> TANKS = List.of("low", "high");

    /** @param lowest the least share of its reserve that a tank held after any hour */
    record Outcome(double energy, double allHours, double onPeak, double[] volumes, double lowest, Rig rig) {
        double bill() {
            return energy + ALL_HOURS_PRICE * allHours + ON_PEAK_PRICE * onPeak;
        }
    }

    int hours() {
        return 24 * days;
    }

    boolean isOnPeak(int hour) {
        return (firstDay - 1 + hour / 24) % 7 < 5 && hour % 24 >= 12 && hour % 24 < 18;
    }

    double price(int hour) {
        boolean weekday = (firstDay - 1 + hour / 24) % 7 < 5;
        return isOnPeak(hour) ? 0.163 : weekday && hour % 24 >= 8 && hour % 24 < 22 ? 0.12 : 0.09;
    }

    static double office(int hour) {
        return hour % 24 >= 7 && hour % 24 < 19 ? 18 : 6;
    }

    /** The office less the solar power. */
    double other(int hour) {
        return office(hour) - Math.rint(solar * Math.max(0, -Math.cos(Math.PI * (hour % 24 + 0.5) / 12)));
    }

    double size(int tank) {
        return tank == 0 ? low : high;
    }

    double initial(int tank) {
        return 0.65 * size(tank);
    }

    /** It has a morning and an evening peak, and is lower at weekends. */
    double forecast(int tank, int hour) {
        double angle = 2 * Math.PI * (hour % 24) / 24;
        return (tank == 0 ? 60 : 35)
                * (1 - 0.35 * Math.cos(angle - 0.6) - 0.2 * Math.cos(2 * angle - 0.9))
                * ((firstDay - 1 + hour / 24) % 7 < 5 ? 1 : 0.9);
    }

    /** As {@code [hour][tank]}. An error lasts for some hours. */
    double[][] demands() {
        Random random = new Random(1);
        double[][] demands = new double[hours()][2];
        double[] error = new double[2];
        for (int hour = 0; hour < hours(); hour++) {
            for (int tank = 0; tank < 2; tank++) {
                error[tank] = 0.8 * error[tank] + 0.6 * noise * random.nextGaussian();
                demands[hour][tank] = forecast(tank, hour) * Math.max(0, 1 + error[tank]);
            }
        }
        return demands;
    }

    private String site(boolean demandCharges) {
        String links = IntStream.range(0, 3)
                .mapToObj(pump -> "{id: %s, from: %s, to: %s, maxFlow: %s, kwhPerM3: %s%s}"
                        .formatted(
                                PUMPS.get(pump),
                                pump < 2 ? "well" : "low",
                                pump < 2 ? "low" : "high",
                                flows.get(pump),
                                KWH_PER_M3[pump],
                                pump < steady ? "" : ", onOff: {minRunMinutes: 30, maxStartsPerDay: 8}"))
                .collect(Collectors.joining(", "));
        return """
            id: town
            kind: network
            mode: automatic
            sources: [well]
            tanks:
            - {id: low, maxVolume: %s, safetyVolume: %s}
            - {id: high, maxVolume: %s, safetyVolume: %s}
            links: [%s]
            demands: [{id: valley, node: low}, {id: hill, node: high}]
            planning: {demandCharges: %s}
            meters: [{id: works, links: [small, large, booster], otherLoad: %s, solar: %s}]
            tariffs:
              grid:
                energy:
                - {days: mon-fri, hours: "12:00-18:00", price: 0.163}
                - {days: mon-fri, hours: "08:00-22:00", price: 0.12}
                - {price: 0.09}
                demand:
                - {name: all-hours, price: %s}
                - {name: on-peak, price: %s, days: mon-fri, hours: "12:00-18:00"}
            """.formatted(
                        low,
                        RESERVE * low,
                        high,
                        RESERVE * high,
                        links,
                        demandCharges,
                        IntStream.range(0, 24).mapToObj(MeteredTown::office).toList(),
                        IntStream.range(0, 24)
                                .mapToObj(hour -> office(hour) - other(hour))
                                .toList(),
                        ALL_HOURS_PRICE,
                        ON_PEAK_PRICE);
    }

    /** @param demandCharges whether the plans see them */
    Outcome run(boolean demandCharges) {
        Instant start = Instant.parse("2026-06-01T00:00:00Z").plus(Duration.ofDays(firstDay - 1));
        long offset = Duration.between(Rig.START, start).toHours();
        String site = site(demandCharges);
        NetworkPlant plant = new NetworkPlant(
                NetworkFile.read(Documents.parse("town.yaml", site), Attachments.NONE),
                new Weather(this, start, demands()));
        IntStream.range(0, 2).forEach(tank -> plant.setVolume(TANKS.get(tank), initial(tank)));
        Rig rig = new Rig(Samples.site("town", site, SiteClock.WALL));
        double[] kilowatts = new double[60 * hours()];

        double lowest = 1;

        for (int hour = 0; hour < hours(); hour++) {
            rig.outputs.removeIf(output -> !(output instanceof Alert));
            rig.cycle(plant, offset + hour, UnaryOperator.identity());
            List<SetPoint> told = rig.all(SetPoint.class);
            for (int minute = 60 * hour; minute < 60 * (hour + 1); minute++) {
                kilowatts[minute] = other(hour);
                for (int pump = 0; pump < 3; pump++) {
                    double flow = flowAt(told, PUMPS.get(pump), start.plusSeconds(60L * minute));

                    kilowatts[minute] += flow * KWH_PER_M3[pump];
                }
            }
            for (int tank = 0; tank < 2; tank++) {
                lowest = Math.min(lowest, plant.volume(TANKS.get(tank)) / (RESERVE * size(tank)));
            }
        }
        plant.runUntil(start.plus(Duration.ofDays(days)));
        return new Outcome(
                IntStream.range(0, kilowatts.length)
                        .mapToDouble(minute -> Math.max(0, kilowatts[minute]) * price(minute / 60) / 60)
                        .sum(),
                peak(kilowatts, hour -> true),
                peak(kilowatts, this::isOnPeak),
                TANKS.stream().mapToDouble(plant::volume).toArray(),
                lowest,
                rig);
    }

    private static double flowAt(List<SetPoint> told, String pump, Instant time) {
        return told.stream()
                .filter(one ->
                        one.getAsset().equals(pump) && !one.getValidFrom().isAfter(time))
                .reduce((earlier, later) -> later)
                .orElseThrow()
                .getValue();
    }

    private static double peak(double[] kilowatts, IntPredicate counts) {
        return IntStream.range(0, kilowatts.length / 15)
                .filter(quarter -> counts.test(quarter / 4))
                .mapToDouble(quarter -> Arrays.stream(kilowatts, 15 * quarter, 15 * quarter + 15)
                                .sum()
                        / 15)
                .reduce(0, Math::max);
    }

    private record Weather(MeteredTown town, Instant start, double[][] demands) implements Conditions {
        @Override
        public double[] demand(Instant time) {
            return demands[(int) Duration.between(start, time).toHours()];
        }

        @Override
        public List<SpecificRecord> forecasts(Instant time) {
            int now = (int) Duration.between(start, time).toHours();
            return IntStream.range(0, now % 24 == 0 ? 2 : 0)
                    .<SpecificRecord>mapToObj(tank -> new DemandForecast(
                            "town",
                            tank == 0 ? "valley" : "hill",
                            time,
                            time,
                            60,
                            "m3/h",
                            IntStream.range(now, now + 48)
                                    .mapToObj(hour -> town.forecast(tank, hour))
                                    .toList(),
                            List.of()))
                    .toList();
        }
    }
}
