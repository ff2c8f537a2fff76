package io.headgate.solvers.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LevelsTest {
    /** The last load moves although it was not expected to, which must not leave old sums in use. */
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void theWorstPeakIsTheCertificatesWhicheverLoadsMove(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        SchedulingProblem problem = Channels.crowded(seed, 4, 8);
        Levels levels = new Levels(problem, new StepResponses(problem));
        levels.expectToMove(new int[] {0, 1, 2});
        double[] shifts = new double[8];
        for (int move = 0; move < 40; move++) {
            shifts[move % 5 == 4 ? 7 : random.nextInt(3)] += random.nextDouble(-3, 3);
            Certificate.Extreme worst = Certificate.of(problem, shifts).worst();
            double excess = worst.excess() / problem.system().band(worst.output());

            double found = levels.set(shifts).peaks(1).stream()
                    .mapToDouble(Levels.Peak::excess)
                    .max()
                    .orElseThrow();

            assertThat(found - Levels.CLEARANCE)
                    .isCloseTo(excess, within(Levels.CLEARANCE / 4 + 3e-4 * Math.abs(excess)));
        }
    }
}
