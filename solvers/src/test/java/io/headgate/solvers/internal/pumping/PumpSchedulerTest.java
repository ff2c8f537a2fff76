package io.headgate.solvers.internal.pumping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.FutureTask;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PumpSchedulerTest {
    private static Verdict search(SmallStation station, List<Schedule> starts, int simulations, int threads) {
        return PumpScheduler.search(station.problem, starts, new PumpScheduler.Effort(simulations, 1, threads));
    }

    /** The search may give up a trifle of energy to save a start. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10})
    void aSmallScheduleAgreesWithEnumeration(int seed) {
        SmallStation station = new SmallStation(seed, 6);
        double least = LongStream.range(0, 1 << 12)
                .mapToObj(station::schedule)
                .mapToDouble(station::cost)
                .min()
                .orElseThrow();
        Verdict found = search(station, List.of(station.schedule(0)), 40_000, 1);
        assertThat(found.holds()).isEqualTo(Double.isFinite(least));
        assertThat(station.cost(found.schedule())).isCloseTo(least, withinPercentage(0.1));
    }

    @Test
    void theJudgeAgreesWithAPlainLoopOnEverySchedule() {
        SmallStation station = new SmallStation(1, 5);
        SimulatedJudge judge = new SimulatedJudge(new Layout(station.problem));
        int holding = 0;
        for (long bits = 0; bits < 1 << 10; bits++) {
            double cost = station.cost(station.schedule(bits));
            assertThat(judge.judge(station.schedule(bits)).holds()).isEqualTo(Double.isFinite(cost));
            if (Double.isFinite(cost)) {
                assertThat(judge.cost()).isCloseTo(cost, withinPercentage(1e-6));
                holding++;
            }
        }
        assertThat(holding).isBetween(10, 1_000);
    }

    @ParameterizedTest
    @ValueSource(ints = {150, 3_000})
    void theAnswerIsTheSameOnAnyNumberOfThreads(int simulations) {
        SmallStation station = new SmallStation(3, 24);
        Verdict alone = search(station, List.of(station.schedule(0)), simulations, 1);
        for (int threads : new int[] {2, 3, 16}) {
            assertThat(search(station, List.of(station.schedule(0)), simulations, threads))
                    .usingRecursiveComparison()
                    .isEqualTo(alone);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 40, 300})
    void theAnswerKeepsTheRulesAndIsNeverWorseThanAStart(int simulations) {
        for (int seed = 0; seed < 6; seed++) {
            SmallStation station = new SmallStation(seed, 12);
            Layout layout = new Layout(station.problem);
            List<Schedule> starts = new ArrayList<>(new SplittableRandom(seed)
                    .longs(3)
                    .mapToObj(station::schedule)
                    .toList());
            if (seed % 2 == 0) {
                starts.add(search(station, starts, 1_000, 1).schedule());
            }
            Verdict found = search(station, starts, simulations, 1);
            assertThat(new ScheduleCheck(station.problem, found.schedule()).verdict())
                    .usingRecursiveComparison()
                    .isEqualTo(found);
            for (int pump = 0; pump < SmallStation.PUMPS; pump++) {
                assertThat(layout.levers[pump].rules().allow(found.schedule().of(pump), 12))
                        .isTrue();
            }
            for (Schedule start : starts) {
                Verdict given = new ScheduleCheck(station.problem, layout.mended(start)).verdict();
                assertThat(found.breach()).isLessThanOrEqualTo(given.breach());
                assertThat(found.breach() < given.breach() || found.cost() <= given.cost())
                        .isTrue();
            }
        }
    }

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void anInterruptStopsASearchAndItsThreads() throws InterruptedException {
        SmallStation station = new SmallStation(1, 24);
        FutureTask<Verdict> endless =
                new FutureTask<>(() -> search(station, List.of(station.schedule(0)), Integer.MAX_VALUE, 1));
        ThreadGroup group = new ThreadGroup("search");
        Thread caller = new Thread(group, endless);
        caller.setDaemon(true);
        caller.start();
        // Only the annealing has tasks that are long enough to outlast the test.
        while (!endless.isDone() && !isAnnealing(group)) {
            Thread.sleep(10);
        }
        caller.interrupt();
        assertThatThrownBy(endless::get).hasCauseInstanceOf(CancellationException.class);
        while (group.activeCount() > 0) {
            Thread.sleep(10);
        }
    }

    private static boolean isAnnealing(ThreadGroup group) {
        return Thread.getAllStackTraces().entrySet().stream()
                .filter(thread -> group.equals(thread.getKey().getThreadGroup()))
                .flatMap(thread -> Arrays.stream(thread.getValue()))
                .anyMatch(frame -> frame.getMethodName().equals("followSimulation"));
    }
}
