package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.headgate.app.flows.PlanAudit;
import io.headgate.app.flows.Run;
import io.headgate.app.input.Documents;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import io.headgate.schemas.PlanSeries;
import io.headgate.solvers.network.Network;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Plans of random cases, followed minute by minute. */
class RandomTermsTest {
    @ParameterizedTest
    @CsvSource({"1, 1, 60", "2, 2, 60", "3, 3, 60", "4, 2, 30", "5, 3, 120", "6, 4, 60", "7, 2, 60", "8, 3, 60"})
    void aPlanKeepsEveryLimitAndEveryRuleThatItDoesNotName(int seed, int zones, int stepMinutes) {
        RandomTerms given = new RandomTerms(seed, zones, stepMinutes, 1);
        follow(given, given.solve());
    }

    @Test
    void theSameCaseGivesTheSamePlan() {
        assertThat(new RandomTerms(2, 2, 60, 1).solve().terms())
                .isEqualTo(new RandomTerms(2, 2, 60, 1).solve().terms());
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 17_000})
    void aPlanCostsTheSameInAnyCurrency(double currency) {
        assertThat(new RandomTerms(1, 1, 60, currency).solve().objective() / currency)
                .isCloseTo(new RandomTerms(1, 1, 60, 1).solve().objective(), withinPercentage(1));
    }

    static void follow(RandomTerms given, NetworkAnswer.Plan plan) {
        assertThat(plan.terms().obeysTerms()).isTrue();
        Map<String, double[]> flows = new HashMap<>();
        for (NetworkCase.Link link : given.links) {
            double[] byMinute = new double[RandomTerms.MINUTES];
            List<Run> runs = plan.terms().runs().get(link.id());
            if (runs == null) {
                Arrays.setAll(byMinute, minute -> plan.flows().get(link.id())[minute / given.stepMinutes]);
            } else {
                runs.forEach(run -> Arrays.fill(byMinute, run.from(), run.to(), run.flow()));
            }
            flows.put(link.id(), byMinute);
        }
        given.rules
                .stops()
                .forEach(stop -> assertThat(minutes(stop.span()).mapToDouble(minute -> flows.get(stop.link())[minute]))
                        .containsOnly(0.0));
        for (PlanRules.PowerCap cap : given.rules.powerCaps()) {
            double most = minutes(cap.span())
                    .mapToDouble(minute -> kilowatts(given, flows, cap.links(), cap.otherKilowatts(), minute))
                    .max()
                    .orElseThrow();
            assertThat(most > cap.kilowatts() + 0.01)
                    .isEqualTo(plan.terms().unmet().containsKey(cap.rule()));
        }
        for (PlanAudit.PlannedPeak planned : plan.terms().peaks()) {
            MeterOutlook meter = given.meters.stream()
                    .filter(one -> one.id().equals(planned.meter()))
                    .findFirst()
                    .orElseThrow();
            assertThat(meter.peaks().stream()
                            .filter(peak -> peak.name().equals(planned.name()))
                            .flatMap(peak -> peak.windows().stream())
                            .mapToDouble(window -> minutes(window)
                                            .mapToDouble(minute -> kilowatts(
                                                    given, flows, meter.links(), meter.otherKilowatts(), minute))
                                            .sum()
                                    / 15)
                            .max())
                    .hasValueCloseTo(planned.kilowatts(), within(1e-6));
        }
        given.tanks.forEach(tank -> followTank(given, plan, flows, tank));
        NetworkCase read =
                NetworkCodec.read(Documents.parse("case.json", given.text()), new SolveOptions(Map.of(), 1, false));
        Map<String, List<Double>> means = NetworkAnswer.flows(plan.series(), PlanSeries::getMean);
        Network network = read.site().network();
        assertThat(new RunCheck(
                                network,
                                new OpenTerms(given.rules, given.pumps),
                                means,
                                plan.terms().runs())
                        .fault(new PlanAudit(
                                network, Map.of(), Map.of(), means, plan.terms().runs())))
                .isEmpty();
    }

    private static void followTank(
            RandomTerms given, NetworkAnswer.Plan plan, Map<String, double[]> flows, NetworkCase.Tank tank) {
        double volume = given.volumes.get(tank.id());
        DoubleSummaryStatistics seen = DoubleStream.of(volume).summaryStatistics();
        for (int minute = 0; minute < RandomTerms.MINUTES; minute++) {
            for (NetworkCase.Link link : given.links) {
                int sign = link.to().equals(tank.id()) ? 1 : link.from().equals(tank.id()) ? -1 : 0;
                volume += sign * flows.get(link.id())[minute] / 60;
            }
            seen.accept(volume);
            assertThat(volume).as("%s at minute %d", tank.id(), minute).isLessThan(1.005 * tank.maxVolume());
            if ((minute + 1) % given.stepMinutes == 0) {
                assertThat(volume)
                        .as(tank.id() + " at minute " + minute)
                        .isCloseTo(
                                plan.volumes().get(tank.id())[minute / given.stepMinutes],
                                within(0.02 * tank.maxVolume()))
                        .isGreaterThan(0.03 * tank.maxVolume());
            }
        }
        given.rules.turnovers().stream()
                .filter(rule ->
                        rule.tank().equals(tank.id()) && !plan.terms().unmet().containsKey(rule.rule()))
                .forEach(rule -> assertThat(seen.getMax() - seen.getMin()).isGreaterThan(0.95 * rule.cubicMetres()));
    }

    private static IntStream minutes(Span span) {
        return IntStream.range(span.from(), Math.min(RandomTerms.MINUTES, span.to()));
    }

    private static double kilowatts(
            RandomTerms given, Map<String, double[]> flows, List<String> links, List<Double> other, int minute) {
        return other.get(minute / given.stepMinutes)
                + given.links.stream()
                        .filter(link -> links.contains(link.id()))
                        .mapToDouble(link -> link.kwhPerM3() * flows.get(link.id())[minute])
                        .sum();
    }
}
