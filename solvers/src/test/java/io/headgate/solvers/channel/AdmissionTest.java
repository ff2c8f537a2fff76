package io.headgate.solvers.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class AdmissionTest {
    private static final Admission.Policy CHEAP_MOVES = new Admission.Policy(0.002, 0.1, 0.001, 300);
    private static final Admission.Policy DEAR_MOVES = new Admission.Policy(0.002, 1e6, 0.001, 300);

    private final SchedulingProblem crowded = Channels.crowded(3, 1, 3);
    private final Load first = crowded.loads().get(0);
    private final Load second = crowded.loads().get(1);

    @Test
    void firstComeKeepsTheFirstWhereItAskedAndCostsNoLessThanTheSearch() {
        Admission.Outcome outcome =
                Admission.decide(crowded.with(List.of()), new double[0], crowded.loads(), Admission.Policy.FIRST_COME);

        assertThat(outcome.refusals()).isEmpty();
        assertThat(outcome.shifts().get("o0")).isZero();
        assertThat(Channels.worstExcess(
                        crowded,
                        outcome.shifts().values().stream()
                                .mapToDouble(Double::doubleValue)
                                .toArray()))
                .isNotPositive();
        assertThat(outcome.cost()).isGreaterThan(Scheduler.search(crowded, 50).objective());
    }

    @Test
    void aStandingLoadMovesOnlyIfThatIsWorthItsCost() {
        SchedulingProblem standing = crowded.with(List.of(first));

        assertThat(Admission.decide(standing, new double[1], List.of(second), DEAR_MOVES)
                        .shifts()
                        .get("o0"))
                .isZero();
        assertThat(Admission.decide(standing, new double[1], List.of(second), CHEAP_MOVES)
                        .shifts()
                        .get("o0"))
                .isNotZero();
        assertThat(Admission.decide(standing, new double[] {17}, List.of(), CHEAP_MOVES)
                        .shifts()
                        .get("o0"))
                .isEqualTo(17);
    }

    @Test
    void nothingStartsOrMovesInsideTheNotice() {
        SchedulingProblem standing = crowded.with(List.of(first)).with(crowded.system(), 150);

        Map<String, Double> shifts = Admission.decide(standing, new double[1], List.of(second), CHEAP_MOVES)
                .shifts();

        assertThat(shifts.get("o0")).isZero();
        assertThat(second.times()[0] + shifts.get("o1")).isGreaterThanOrEqualTo(150);
    }

    @Test
    void aRefusalBlocksNoOtherAndItsOffersReallyFit() {
        Load rigid = second.within(-2, 2);
        Load pinned = first.within(0, 0);

        Admission.Outcome outcome = Admission.decide(
                crowded.with(List.of(pinned)),
                new double[1],
                List.of(rigid, crowded.loads().get(2)),
                DEAR_MOVES);

        assertThat(outcome.shifts()).containsOnlyKeys("o0", "o2");
        Admission.Refusal refusal = outcome.refusals().get(0);
        assertThat(refusal.obstacle().excess()).isPositive();
        assertThat(Channels.worstExcess(
                        crowded.with(List.of(pinned, rigid)),
                        new double[] {0, refusal.nearestShift().orElseThrow()}))
                .isLessThan(-0.0019);
        assertThat(Admission.decide(
                                crowded.with(List.of(pinned)),
                                new double[1],
                                List.of(rigid.scaled(refusal.largestShare())),
                                DEAR_MOVES)
                        .refusals())
                .isEmpty();
        assertThat(Admission.decide(
                                crowded.with(List.of(pinned)),
                                new double[1],
                                List.of(rigid.scaled(refusal.largestShare() + 0.02)),
                                DEAR_MOVES)
                        .refusals())
                .hasSize(1);
    }

    @Test
    void aStandingScheduleThatNoLongerFitsIsMended() {
        SchedulingProblem standing = crowded.with(List.of(first, second));
        assertThat(Certificate.of(standing, new double[2]).holds()).isFalse();

        Map<String, Double> shifts =
                Admission.decide(standing, new double[2], List.of(), DEAR_MOVES).shifts();

        assertThat(Channels.worstExcess(standing, new double[] {shifts.get("o0"), shifts.get("o1")}))
                .isLessThan(-0.0019);
    }

    @Test
    void aBreachThatCannotBeMendedIsLeftAloneAndLaterRequestsStillFit() {
        Load flood = Load.pulse("flood", 0, 20, 40, 3 * first.values()[0], 0, 0, ShiftCost.quadratic(0));
        SchedulingProblem standing = crowded.with(List.of(flood));

        Admission.Outcome outcome =
                Admission.decide(standing, new double[1], List.of(second.within(-120, 300)), DEAR_MOVES);

        assertThat(second.times()[0] + outcome.shifts().get("o1"))
                .isGreaterThanOrEqualTo(Certificate.of(standing, new double[1]).lastBreach());
    }

    @Test
    void theFilterLearnsAnUnmeteredLossAndPredictsTheLevel() {
        Channel channel = Channels.random(new SplittableRandom(5), 3);
        List<Load> truth = List.of(
                Load.pulse("known", 2, 300, 200, 0.02, 0, 0, ShiftCost.quadratic(0)),
                Load.pulse("leak", 1, 0, 9_999, 0.01, 0, 0, ShiftCost.quadratic(0)));
        double[][] levels = Certificate.sample(
                SchedulingProblem.atRest(channel.system(), truth, 600),
                new double[2],
                IntStream.rangeClosed(1, 40).mapToDouble(k -> 15.0 * k).toArray());
        ChannelFilter filter = new ChannelFilter(channel);
        ChannelFilter.Estimate estimate = filter.prior();
        Random noise = new Random(1);
        for (int k = 0; k < 40; k++) {
            estimate = filter.predict(
                    estimate,
                    List.of(Load.pulse("known", 2, 300 - 15 * k, 200, 0.02, 0, 0, ShiftCost.quadratic(0))),
                    15);
            for (int pool = 0; pool < 3; pool++) {
                assertThat(filter.level(estimate, pool)).isCloseTo(1 + levels[pool][k], within(k < 15 ? 0.1 : 0.004));
                estimate = filter.withLevel(estimate, pool, 1 + levels[pool][k] + 0.001 * noise.nextGaussian(), 0.003);
            }
        }
    }
}
