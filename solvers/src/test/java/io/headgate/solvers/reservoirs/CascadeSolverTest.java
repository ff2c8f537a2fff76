package io.headgate.solvers.reservoirs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.Variable;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CascadeSolverTest {
    static IntStream seeds() {
        return IntStream.range(0, 20);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void randomTreesMatchThePeer(int seed) {
        CascadeProblem problem = random(seed, 5, 1);
        OptionalDouble optimum = peer(problem);

        CascadeSolution solution = solve(problem, false);

        assertThat(solution.status()).isEqualTo(optimum.isPresent() ? Status.OPTIMAL : Status.INFEASIBLE);
        optimum.ifPresent(value ->
                assertThat(((CascadeSolution.Plan) solution).objective()).isCloseTo(value, within(2e-3)));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theUnitOfVolumeDoesNotChangeThePlan(int seed) {
        CascadeSolution.Plan large = (CascadeSolution.Plan) solve(random(seed, 40, 1), true);
        CascadeSolution.Plan small = (CascadeSolution.Plan) solve(random(seed, 40, 1e6), true);

        assertThat(small.objective()).isCloseTo(large.objective(), within(1e-6 * Math.abs(large.objective())));
        for (int r = 0; r < large.releases().length; r++) {
            assertThat(Arrays.stream(small.releases()[r])
                            .map(water -> water / 1e6)
                            .toArray())
                    .containsExactly(large.releases()[r], within(1e-3));
        }
    }

    @Test
    void aStartFromTheLastPlanNeedsNoInteriorIterations() {
        CascadeProblem problem = single(4, new double[] {3, 1, 4, 1, 5, 9, 2, 6});
        CascadeSolution.Plan cold = (CascadeSolution.Plan) solve(problem, false);

        CascadeSolution.Plan warm = (CascadeSolution.Plan) CascadeSolver.solve(
                problem, new CascadeSolver.Settings(StaircaseSolver.Start.WARM, cold.releases(), false, 1000));

        assertThat(warm.interiorIterations()).isZero();
        assertThat(warm.objective()).isCloseTo(cold.objective(), within(1e-8));
    }

    @Test
    void theValueOfWaterIsWhatALittleMoreWouldEarn() {
        double[] prices = {3, 1, 4, 1, 5, 9, 2, 6};
        CascadeSolution.Plan plan = (CascadeSolution.Plan) solve(single(10, prices), false);
        CascadeSolution.Plan wetter = (CascadeSolution.Plan) solve(single(10.001, prices), false);

        assertThat(plan.waterValues()[0][0])
                .isPositive()
                .isCloseTo((plan.objective() - wetter.objective()) / 0.001, within(0.01));
    }

    /** From 1.25, a net loss of 0.5 a step empties it during step 2. Keeping it above zero takes 0.75 from the release. */
    @Test
    void aDroughtIsNamedAndGivesUpTheFinalVolumeAndTheReleaseBeforeTheFloor() {
        CascadeProblem problem = single(1.25, new double[] {1, 1, 1, 1});
        CascadeSolution.Impossible impossible = (CascadeSolution.Impossible) solve(problem, false);
        problem.minFinalVolumes()[0] = 2;
        CascadeSolution.Plan relaxed = (CascadeSolution.Plan) solve(problem, true);

        assertThat(impossible.reason())
                .startsWith("reservoir \"lake\" runs short at step 2, by 0.25 there and 0.75 in all.");
        assertThat(relaxed.relaxed())
                .extracting(CascadeSolution.Relaxed::limit)
                .containsExactly(CascadeSolution.Limit.FINAL_VOLUME, CascadeSolution.Limit.MIN_RELEASE);
        assertThat(Arrays.stream(relaxed.releases()[0]).sum()).isCloseTo(3.25, within(1e-5));
    }

    private static CascadeSolution solve(CascadeProblem problem, boolean relax) {
        return CascadeSolver.solve(
                problem,
                new CascadeSolver.Settings(
                        StaircaseSolver.Start.INTERIOR, new double[problem.fixed().length][0], relax, 100_000));
    }

    private static CascadeProblem single(double volume, double[] prices) {
        Cascade cascade = new Cascade(
                60,
                List.of(new Cascade.Reservoir("lake", 0, 20)),
                List.of(new Cascade.Release("turbine", "lake", Optional.empty(), 0, 1, 4, 2, -0.2)));
        return new CascadeProblem(
                cascade,
                new double[] {volume},
                new double[] {0},
                new double[1][0],
                new double[][] {Arrays.stream(prices).map(price -> 0.5).toArray()},
                new double[1][0],
                new CascadeProblem.Earn(prices));
    }

    /** Odd seeds track a demand that is out of reach, which keeps the problem convex. */
    private static CascadeProblem random(int seed, int steps, double unit) {
        Random random = new Random(31L * seed + 7);
        int count = 1 + random.nextInt(3);
        List<Cascade.Reservoir> reservoirs = new ArrayList<>();
        List<Cascade.Release> releases = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            reservoirs.add(new Cascade.Reservoir("r" + i, unit, unit * random.nextDouble(3, 6)));
            Optional<String> to = i == count - 1 ? Optional.empty() : Optional.of("r" + random.nextInt(i + 1, count));
            int delay = random.nextInt(3);
            releases.add(new Cascade.Release(
                    "t" + i,
                    "r" + i,
                    to,
                    delay,
                    unit * random.nextDouble(0.9),
                    2 * unit,
                    random.nextDouble(0.6, 1) / unit,
                    -random.nextDouble(0.01, 0.1) / unit / unit));
            releases.add(new Cascade.Release("s" + i, "r" + i, to, delay, 0, Double.POSITIVE_INFINITY, 0, 0));
        }
        return new CascadeProblem(
                new Cascade(60, reservoirs, releases),
                random.doubles(count, 1.5 * unit, 3 * unit).toArray(),
                random.doubles(count, unit, 2.5 * unit).toArray(),
                releases.stream()
                        .map(release ->
                                random.doubles(release.delaySteps(), 0, unit).toArray())
                        .toArray(double[][]::new),
                reservoirs.stream()
                        .map(reservoir -> random.doubles(steps, 0, 1.5 * unit).toArray())
                        .toArray(double[][]::new),
                new double[releases.size()][0],
                seed % 2 == 0
                        ? new CascadeProblem.Earn(random.doubles(steps, 0.5, 3).toArray())
                        : new CascadeProblem.Track(
                                random.doubles(steps, 2 * count, 2 * count + 2).toArray()));
    }

    private static OptionalDouble peer(CascadeProblem problem) {
        TangentPeer peer = new TangentPeer();
        Cascade cascade = problem.cascade();
        Variable[][] water = new Variable[cascade.releases().size()][problem.steps()];
        Variable[] held = Arrays.stream(problem.volumes())
                .mapToObj(volume -> peer.variable(volume, volume))
                .toArray(Variable[]::new);
        for (int k = 0; k < problem.steps(); k++) {
            Variable power = peer.variable(-100, 100);
            Expression made = peer.model.addExpression().set(power, -1).level(0);
            for (int r = 0; r < water.length; r++) {
                Cascade.Release release = cascade.releases().get(r);
                water[r][k] = peer.variable(release.min(), release.max());
                if (release.powerLinear() > 0) {
                    made.set(water[r][k], release.powerLinear())
                            .set(peer.square(water[r][k]), release.powerQuadratic());
                }
            }
            if (problem.goal() instanceof CascadeProblem.Earn) {
                power.weight(-problem.goal().series()[k]);
            } else {
                Variable lack = peer.variable(0, 200);
                peer.model
                        .addExpression()
                        .set(lack, 1)
                        .set(power, 1)
                        .level(problem.goal().series()[k]);
                peer.square(lack).weight(1);
            }
            for (int i = 0; i < held.length; i++) {
                Cascade.Reservoir reservoir = cascade.reservoirs().get(i);
                Variable next = peer.variable(
                        k == problem.steps() - 1 ? problem.minFinalVolumes()[i] : reservoir.minVolume(),
                        reservoir.maxVolume());
                Expression balance = peer.model.addExpression().set(next, 1).set(held[i], -1);
                double gain = problem.inflows()[i][k];
                for (int r = 0; r < water.length; r++) {
                    Cascade.Release release = cascade.releases().get(r);
                    boolean arrives = release.to().equals(Optional.of(reservoir.id()));
                    if (release.from().equals(reservoir.id())) {
                        balance.set(water[r][k], 1);
                    } else if (arrives && k >= release.delaySteps()) {
                        balance.set(water[r][k - release.delaySteps()], -1);
                    } else if (arrives) {
                        gain += problem.inTransit()[r][k];
                    }
                }
                balance.level(gain);
                held[i] = next;
            }
        }
        return peer.minimum();
    }
}
