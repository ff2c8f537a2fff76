package io.headgate.app.network;

import static io.headgate.app.Rig.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a running site books for a pump, however its meter reports. The truth is the pump's own on and off times. */
class LiveSignalsTest {
    private static final double FLOW = 120;

    private static SensorReading pump(Instant time, double value, String unit) {
        return new SensorReading("town", "pump", time, value, unit, Quality.GOOD);
    }

    /** The m³ booked for each step after the first. The tank reports as each step ends, and the site then has its grace period. */
    private static List<Double> booked(String site, int stepSeconds, int steps, List<SensorReading> readings) {
        Rig rig = Rig.town(site + "stepMinutes: " + stepSeconds / 60 + "\n");
        List<SensorReading> all = new ArrayList<>(readings);
        IntStream.rangeClosed(0, steps)
                .forEach(step ->
                        all.add(Samples.volume("town", START.plusSeconds((long) step * stepSeconds), 500 + step % 2)));
        all.sort(Comparator.comparing(SensorReading::getTime));
        Instant tick = START.plusSeconds(Math.min(60, stepSeconds / 4));
        for (SensorReading reading : all) {
            for (; tick.isBefore(reading.getTime()); tick = tick.plusSeconds(stepSeconds)) {
                rig.wall = tick;
                rig.tick();
            }
            rig.wall = reading.getTime();
            rig.send(reading);
        }
        rig.wall = rig.wall.isAfter(tick) ? rig.wall : tick;
        rig.tick();
        return rig.all(KpiReport.class).stream()
                .filter(report -> report.getTime().isAfter(START.plusSeconds(stepSeconds)))
                .flatMap(report -> report.getValues().stream())
                .filter(kpi -> kpi.getName().equals("step_supply"))
                .map(Kpi::getValue)
                .toList();
    }

    private static String stating(String sort) {
        return Samples.SITE.replace("safeFlow: 55", "signal: " + sort);
    }

    @ParameterizedTest
    @CsvSource({"0, true", "10, true", "44, true", "0, false", "10, false", "44, false"})
    void aPumpThatRunsFifteenSecondsOfEachMinuteAndReportsOnChangeIsBookedAtHalfACubicMetre(
            int startSecond, boolean jitters) {
        List<SensorReading> readings = new ArrayList<>();
        for (int minute = 0; minute < 8; minute++) {
            Instant start = START.plusSeconds(60L * minute + startSecond);
            for (int second = 0; second < (jitters ? 15 : 1); second++) {
                readings.add(pump(start.plusSeconds(second), FLOW + second % 2 * 0.01, "m3/h"));
            }
            readings.add(pump(start.plusSeconds(15), 0, "m3/h"));
        }

        assertThat(booked(Samples.SITE, 60, 8, readings))
                .hasSize(7)
                .allSatisfy(volume -> assertThat(volume).isCloseTo(0.5, within(0.001)));
    }

    @Test
    void aMeterThatReportsOnceACycleStandsForTheCycleBeforeEvenAfterALostReading() {
        double[] flows = {0, 80, 0, 120, 30, Double.NaN, 0, 90, 0};
        List<SensorReading> readings = IntStream.range(0, flows.length)
                .filter(hour -> !Double.isNaN(flows[hour]))
                .mapToObj(hour -> pump(Rig.hour(hour), flows[hour], "m3/h"))
                .toList();

        List<Double> booked = booked(Samples.SITE, 3_600, 8, readings);

        assertThat(booked).startsWith(0.0, 120.0, 30.0).endsWith(0.0, 90.0, 0.0);
    }

    @Test
    void meansOfEachQuarterKeepTheirPlainAverage() {
        List<SensorReading> readings = IntStream.rangeClosed(0, 12)
                .mapToObj(quarter -> pump(Rig.hour(quarter / 4.0), 10 * quarter, "m3/h"))
                .toList();

        assertThat(booked(Samples.SITE, 3_600, 3, readings)).containsExactly(65.0, 105.0);
    }

    @ParameterizedTest
    @CsvSource({"held, 20, 30", "mean-starting, 20, 30", "mean-ending, 30, 40", "sample, 25, 35"})
    void theSiteFileCanStateTheSort(String sort, double second, double third) {
        List<SensorReading> readings = IntStream.rangeClosed(0, 3)
                .mapToObj(hour -> pump(Rig.hour(hour), 10 + 10 * hour, "m3/h"))
                .toList();

        assertThat(booked(stating(sort), 3_600, 3, readings)).containsExactly(second, third);
    }

    @ParameterizedTest
    @ValueSource(strings = {"flow", "status", "totaliser"})
    void randomRunsAreBookedAsTheyHappened(String form) {
        for (int seed = 0; seed < 12; seed++) {
            Random random = new Random(seed);
            int hours = 24;
            boolean[] running = new boolean[60 * hours + 1];
            List<SensorReading> readings = new ArrayList<>();
            double counter = 99_000;
            for (int minute = 0; minute < running.length; minute++) {
                boolean before = minute > 0 && running[minute - 1];
                running[minute] = before != (minute == 7 || minute == 20 || (minute > 20 && random.nextInt(100) == 0));
                counter = (counter + (before ? FLOW / 60 : 0)) % 100_000;
                Instant time = START.plusSeconds(60L * minute);
                if (form.equals("totaliser") && minute % 10 == 0) {
                    readings.add(pump(time, counter, "m3"));
                } else if (!form.equals("totaliser") && (minute == 0 || running[minute] != before)) {
                    double on = running[minute] ? 1 : 0;
                    readings.add(form.equals("flow") ? pump(time, on * FLOW, "m3/h") : pump(time, on, "status"));
                }
            }

            List<Double> booked = booked(Samples.SITE.replace("maxFlow: 200", "maxFlow: 120"), 3_600, hours, readings);

            assertThat(booked).as("seed %d", seed).hasSize(hours - 1);
            for (int hour = 1; hour < hours; hour++) {
                double truth = FLOW
                        / 60
                        * IntStream.range(60 * hour, 60 * hour + 60)
                                .filter(minute -> running[minute])
                                .count();
                assertThat(booked.get(hour - 1))
                        .as("seed %d, hour %d", seed, hour)
                        .isCloseTo(truth, within(1e-6));
            }
        }
    }

    @Test
    void aPeriodicMeterThatDiesIsNotTakenToHold() {
        List<SensorReading> readings = IntStream.range(0, 120)
                .mapToObj(minute -> pump(START.plusSeconds(60L * minute), 77, "m3/h"))
                .toList();

        List<Double> booked = booked(Samples.SITE, 3_600, 5, readings);

        assertThat(booked.get(0)).isCloseTo(77, within(1e-9));
        assertThat(booked.subList(1, booked.size()))
                .allSatisfy(volume -> assertThat(volume).isNotCloseTo(77, within(1.0)));
    }
}
