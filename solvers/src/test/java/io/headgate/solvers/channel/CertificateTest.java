package io.headgate.solvers.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CertificateTest {
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void theBoundIsNeverBelowAFineIntegrationAndBarelyAboveIt(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        SchedulingProblem rested = Channels.crowded(seed, 3, 5);
        SchedulingProblem problem = new SchedulingProblem(
                rested.system(), random.doubles(12, -0.02, 0.02).toArray(), rested.loads(), 0, 700);
        double[] shifts = random.doubles(5, -200, 120).toArray();

        double excess = Certificate.of(problem, shifts).worst().excess();

        assertThat(excess - Channels.worstExcess(problem, shifts)).isBetween(-1e-10, 1e-7);
    }

    @Test
    void aPeakBetweenAnySamplesIsFoundExactly() {
        // A unit step into x'' + 0.2 x' + x overshoots by exp(-0.1 π / ω) at time π / ω.
        double frequency = Math.sqrt(0.99);
        double peak = 1 + Math.exp(-0.1 * Math.PI / frequency);
        LinearSystem spring = new LinearSystem(
                new double[][] {{0, 1}, {-1, -0.2}},
                new double[][] {{0}, {1}},
                new double[][] {{1, 0}},
                new double[] {-1},
                new double[] {peak - 1e-8});
        Load step = new Load("step", 0, new double[] {0}, new double[] {1}, 0, 0, ShiftCost.quadratic(0));

        Certificate certificate = Certificate.of(SchedulingProblem.atRest(spring, List.of(step), 50), new double[1]);

        assertThat(certificate.holds()).isFalse();
        assertThat(certificate.worst().level()).isBetween(peak, peak + 1e-9);
        assertThat(certificate.worst().time()).isCloseTo(Math.PI / frequency, within(1e-4));
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void theSearchsPeaksMatchTheCertificateAndTheirGradientsMatchFiniteDifferences(long seed) {
        SchedulingProblem problem = Channels.crowded(seed, 3, 5);
        double[] shifts = new SplittableRandom(seed).doubles(5, -30, 30).toArray();
        Levels levels = new Levels(problem, new StepResponses(problem)).set(shifts);
        Levels.Peak peak = Collections.max(levels.peaks(0.5), Comparator.comparingDouble(Levels.Peak::excess));
        ToDoubleFunction<double[]> exact = at ->
                Certificate.of(problem, at).extreme(peak.output(), peak.side()).excess()
                        / problem.system().band(peak.output());

        assertThat(peak.excess() - Levels.CLEARANCE).isCloseTo(exact.applyAsDouble(shifts), within(2e-6));
        double[] gradient = levels.gradient(peak, problem.movable());
        for (int load = 0; load < shifts.length; load++) {
            double[] later = shifts.clone();
            double[] earlier = shifts.clone();
            later[load] += 0.01;
            earlier[load] -= 0.01;
            assertThat(gradient[load])
                    .isCloseTo((exact.applyAsDouble(later) - exact.applyAsDouble(earlier)) / 0.02, within(5e-5));
        }
    }

    @Test
    void anUnstableControllerIsNamed() {
        assertThatThrownBy(() -> new Channel(List.of(
                        new Channel.Pool("top", 0.1, 0.1, 4, new Channel.Controller(0.5, 50, 3, 0), 1, 0.9, 1.1))))
                .hasMessageContaining("pool \"top\" is unstable");
    }

    @Test
    void aLoadWithoutAShiftIsNotLeftOutOfTheProof() {
        SchedulingProblem problem = Channels.crowded(1, 3, 2);
        for (double[] shifts : List.of(new double[1], new double[] {0, Double.NaN})) {
            assertThatThrownBy(() -> Certificate.of(problem, shifts)).hasMessageContaining("a finite shift for each");
        }
    }
}
