package io.headgate.solvers.reservoirs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.Status;
import io.headgate.solvers.reservoirs.CascadeProblem.Earn;
import io.headgate.solvers.reservoirs.CascadeProblem.Goal;
import io.headgate.solvers.reservoirs.CascadeProblem.Track;
import io.headgate.solvers.reservoirs.CascadeSolution.Limit;
import io.headgate.solvers.reservoirs.CascadeSolution.Plan;
import io.headgate.solvers.reservoirs.CascadeSolution.Relaxed;
import io.headgate.solvers.reservoirs.StaircaseSolver.Start;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Plans that can be worked out by hand, for a lake that holds 8 of 10 and turbines that give 1 MW for each unit. */
class SpillHeadAndRampTest {
    private static final double NO_LIMIT = Double.POSITIVE_INFINITY;
    private static final double[] DRY = new double[4];
    private static final Head HEAD =
            new Head(List.of(new Head.Point(10, 0), new Head.Point(20, 5), new Head.Point(25, 10)), 0, 20);
    private static final Cascade.Release SPILLWAY = spillway(NO_LIMIT);

    @ParameterizedTest
    @EnumSource(Start.class)
    void aFloodIsSpilledAsLateAsTheSpillwayAllows(Start start) {
        CascadeProblem problem =
                lake(turbine(0, null, Ramp.FREE), spillway(3), new Track(of(1, 1, 1, 1)), of(1, 1, 1, 8));

        Plan plan = (Plan) CascadeSolver.solve(
                problem, new CascadeSolver.Settings(start, new double[][] {{1}, {2}}, false, 1000));

        assertThat(plan.status()).isEqualTo(Status.OPTIMAL);
        assertReleases(plan.releases()[1], 0, 0, 2, 3);
    }

    @Test
    void turbinesRestWhilePowerIsWorthNothing() {
        Plan plan = solve(lake(turbine(0, null, Ramp.FREE), SPILLWAY, new Earn(of(0, 5, 0, 0)), DRY));

        assertReleases(plan.releases()[0], 0, 2, 0, 0);
        assertReleases(plan.releases()[1], DRY);
    }

    @Test
    void aPlantBelowIsFedBySpillOnlyWhenTheTurbinesAboveCannotFeedIt() {
        Cascade cascade = new Cascade(
                60,
                List.of(new Cascade.Reservoir("lake", 0, 100), new Cascade.Reservoir("pond", 0, 0)),
                List.of(
                        new Cascade.Release("upper", "lake", Optional.of("pond"), 0, 0, 2, 1, -0.1),
                        new Cascade.Release("spill", "lake", Optional.of("pond"), 0, 0, NO_LIMIT, 0, 0),
                        new Cascade.Release("lower", "pond", Optional.empty(), 0, 0, 9, 1, 0)));

        Plan plan = solve(new CascadeProblem(
                cascade,
                of(50, 0),
                of(0, 0),
                new double[3][0],
                new double[2][2],
                new double[3][0],
                new Track(of(1.9, 4.6))));

        assertReleases(plan.releases()[0], 1, 2);
        assertReleases(plan.releases()[1], 0, 1);
    }

    /** The lake falls from 8 to 6, so its mean level is 22 m. Then it falls by r, and r × (21 − r / 2) / 20 is 1.025. */
    @Test
    void powerFollowsTheMeanHeadOfItsStep() {
        Plan plan = solve(lake(turbine(0, HEAD, Ramp.FREE), SPILLWAY, new Track(of(2.2, 1.025, 0, 0)), DRY));

        assertReleases(plan.releases()[0], 2, 1, 0, 0);
        assertReleases(plan.releases()[1], DRY);
    }

    @Test
    void theLakeIsNotSpilledToLowerTheHeadOfUnwantedPower() {
        Plan plan = solve(lake(turbine(0.5, HEAD, Ramp.FREE), SPILLWAY, new Earn(of(-1, -1, -1, -1)), DRY));

        assertReleases(plan.releases()[1], DRY);
    }

    @Test
    void theSlopeOfTheHeadIsContinuousThroughACorner() {
        for (double volume = 4.8; volume < 5.2; volume += 0.003) {
            double slope = (HEAD.share(volume + 1e-6).value()
                            - HEAD.share(volume - 1e-6).value())
                    / 2e-6;
            assertThat(HEAD.share(volume).slope()).isCloseTo(slope, within(1e-6));
        }
        assertThat(HEAD.at(5)).isCloseTo(20, within(0.03));
    }

    @Test
    void aRampStartsFromThePresentReleaseOrElseFromAnOverride() {
        CascadeProblem problem = lake(turbine(0, null, new Ramp(0.25, 0.5)), SPILLWAY, new Earn(of(1, 1, 1, 1)), DRY);
        problem.presentReleases()[0] = 1;
        assertReleases(solve(problem).releases()[0], 1.25, 1.5, 1.75, 2);

        problem.fixed()[0] = of(0);
        assertReleases(solve(problem).releases()[0], 0, 0.25, 0.5, 0.75);
    }

    @Test
    void aReleaseBelowItsMinimumClimbsAtItsRampAndSaysSo() {
        CascadeProblem problem = lake(turbine(1, null, new Ramp(0.4, 0.4)), SPILLWAY, new Track(DRY), DRY);
        problem.presentReleases()[0] = 0;

        Plan plan = solve(problem);

        assertReleases(plan.releases()[0], 0.4, 0.8, 1, 1);
        assertThat(plan.relaxed()).extracting(Relaxed::limit).containsExactly(Limit.MIN_RELEASE);
    }

    @Test
    void aRampGivesWayAfterTheFinalVolumeAndBeforeTheDamIsOvertopped() {
        CascadeProblem problem =
                lake(turbine(0, null, new Ramp(0.1, 0.1)), spillway(0), new Track(DRY), of(3, 0, 0, 0));
        problem.presentReleases()[0] = 0;
        problem.minFinalVolumes()[0] = 10;

        Plan plan = solve(problem);

        assertReleases(plan.releases()[0], 1, 0.9, 0.8, 0.7);
        assertThat(plan.relaxed()).extracting(Relaxed::limit).containsExactly(Limit.FINAL_VOLUME, Limit.RAMP);
    }

    private static void assertReleases(double[] planned, double... expected) {
        assertThat(planned).containsExactly(expected, within(1e-5));
    }

    private static double[] of(double... values) {
        return values;
    }

    private static Cascade.Release turbine(double min, @Nullable Head head, Ramp ramp) {
        return new Cascade.Release(
                "turbine", "lake", Optional.empty(), 0, min, 2, 1, 0, Optional.ofNullable(head), ramp);
    }

    private static Cascade.Release spillway(double max) {
        return new Cascade.Release("spill", "lake", Optional.empty(), 0, 0, max, 0, 0);
    }

    private static CascadeProblem lake(Cascade.Release turbine, Cascade.Release spillway, Goal goal, double[] inflows) {
        Cascade cascade = new Cascade(60, List.of(new Cascade.Reservoir("lake", 0, 10)), List.of(turbine, spillway));
        return new CascadeProblem(
                cascade, of(8), of(0), new double[2][0], new double[][] {inflows}, new double[2][0], goal);
    }

    private static Plan solve(CascadeProblem problem) {
        return (Plan) CascadeSolver.solve(
                problem, new CascadeSolver.Settings(Start.INTERIOR, new double[problem.fixed().length][0], true, 1000));
    }
}
