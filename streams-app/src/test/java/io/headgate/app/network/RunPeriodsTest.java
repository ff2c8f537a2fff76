package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RunPeriodsTest {
    /** Re-planned each hour, as a site does, on duties that change at random. */
    @Test
    void whatIsRunNeverBreaksTheLimits() {
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            int least = random.nextInt(1, 150);
            int most = random.nextInt(1, 12);
            List<Integer> starts = new ArrayList<>();
            boolean on = false;
            for (int hour = 0; hour < 72; hour++) {
                int now = 60 * hour;
                double[] duties = random.doubles(24, -0.5, 1.3)
                        .map(duty -> Math.max(0, Math.min(1, duty)))
                        .toArray();
                List<RunPeriods.Run> runs = new RunPeriods(
                                least,
                                most,
                                starts.stream()
                                        .map(start -> (double) start - now)
                                        .toList(),
                                on)
                        .plan(duties, 60, random.nextDouble(80));
                for (int minute = 0; minute < 60; minute++) {
                    int at = minute;
                    boolean next = runs.stream().anyMatch(run -> run.start() <= at && at < run.end());
                    if (next && !on) {
                        starts.add(now + at);
                        assertThat(starts.stream().filter(start -> start > now + at - 24 * 60))
                                .as("seed %d", seed)
                                .hasSizeLessThanOrEqualTo(most);
                    } else if (on && !next) {
                        assertThat(now + at - starts.get(starts.size() - 1))
                                .as("seed %d", seed)
                                .isGreaterThanOrEqualTo(least);
                    }
                    on = next;
                }
            }
            assertThat(starts).isNotEmpty();
        }
    }

    @Test
    void joiningRunsKeepsTheirVolume() {
        double[] duties = {0.5, 1, 0.5, 0, 0, 0.5, 0, 0, 0, 0, 1, 1};

        assertThat(new RunPeriods(30, 2, List.of(), false).plan(duties, 60, 0))
                .containsExactly(new RunPeriods.Run(30, 180), new RunPeriods.Run(600, 720));
    }

    @Test
    void aStartWhoseShortestRunWouldOverfillTheTankIsNotMade() {
        RunPeriods pump = new RunPeriods(30, 8, List.of(), false);
        assertThat(pump.plan(new double[] {0.3, 0}, 60, 5)).isEmpty();
        assertThat(pump.plan(new double[] {0.3, 0}, 60, 20)).containsExactly(new RunPeriods.Run(0, 30));
    }
}
