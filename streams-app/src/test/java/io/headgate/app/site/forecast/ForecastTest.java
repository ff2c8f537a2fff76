package io.headgate.app.site.forecast;

import static io.headgate.app.Rig.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.Documents;
import io.headgate.app.stored.Segment;
import io.headgate.app.stored.Segments;
import io.headgate.app.tariff.Tariff;
import io.headgate.app.tariff.TariffReader;
import io.headgate.schemas.Alert;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ForecastTest {
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void overlappingForecastsAgreeWithAMinuteByMinuteTable(long seed) {
        Random random = new Random(seed);
        double[] table = new double[3_000];
        int[] issueOf = new int[table.length];
        Arrays.fill(table, Double.NaN);
        Forecast forecast = new Forecast(List.of());
        for (int n = 0; n < 25; n++) {
            int issue = random.nextInt(10);
            int start = random.nextInt(2_000);
            int step = List.of(5, 15, 60).get(random.nextInt(3));
            List<Double> values = random.doubles(1 + random.nextInt(12)).boxed().toList();
            forecast = new Forecast(
                    forecast.with(new Segment(minute(issue), minute(start), step, values, List.of()), START)
                            .getSegments());
            for (int at = start; at < start + step * values.size(); at++) {
                table[at] = issue >= issueOf[at] ? values.get((at - start) / step) : table[at];
                issueOf[at] = Math.max(issue, issueOf[at]);
            }
        }

        for (int from = 0; from < 2_900; from += 7) {
            assertThat(forecast.mean(minute(from), minute(from + 60)))
                    .isCloseTo(Arrays.stream(table, from, from + 60).sum() / 60, within(1e-12));
        }
    }

    @Test
    void hourlyIssuesDoNotPileUp() {
        Rig rig = Rig.town(Samples.SITE);

        IntStream.range(0, 500).forEach(hour -> rig.at(hour).send(Samples.demand("town", rig.wall, 24)));

        assertThat(((Segments) rig.state.get("demand/homes")).getSegments()).hasSizeLessThan(5);
    }

    @Test
    void theHorizonShrinksToWhatIsKnownAndATooShortOneIsNamed() {
        Rig rig = new Rig(Samples.site("town", Samples.SITE, SiteClock.WALL))
                .send(Samples.demand("town", START, 48), Samples.prices("town", START, 10));

        assertThat(rig.read(400).solve().last(Schedule.class).getSeries().get(0).getMean())
                .hasSize(10);
        assertThat(rig.at(5.02).read(500).last(SetPoint.class).getReason())
                .contains("tariff \"grid\" is known for 5 steps", "price-forecasts");
    }

    static Stream<Arguments> wrongForecasts() {
        Supplier<DemandForecast.Builder> demand = () -> DemandForecast.newBuilder(Samples.demand("town", START, 2));
        Supplier<PriceForecast.Builder> prices = () -> PriceForecast.newBuilder(Samples.prices("town", START, 2));
        return Stream.of(
                Arguments.of(demand.get().setDemand("home").build(), "Did you mean \"homes\""),
                Arguments.of(demand.get().setUnit("m3").build(), "not a unit for it. Use one such as m3/h"),
                Arguments.of(demand.get().setValues(List.of()).build(), "no values"),
                Arguments.of(demand.get().setValues(List.of(1.0, Double.NaN)).build(), "NaN"),
                Arguments.of(demand.get().setStepMinutes(0).build(), "stepMinutes is 0"),
                Arguments.of(
                        demand.get()
                                .setStart(Instant.ofEpochMilli(Long.MAX_VALUE))
                                .build(),
                        "milliseconds"),
                Arguments.of(demand.get().setMembers(List.of(List.of(1.0))).build(), "differ in length"),
                Arguments.of(prices.get().setUnit("EUR/m3").build(), "not a unit of price"),
                Arguments.of(prices.get().setUnit("USD/MWh").build(), "the site's EUR"));
    }

    @ParameterizedTest
    @MethodSource("wrongForecasts")
    void aWrongForecastIsNamedAndChangesNothing(SpecificRecord forecast, String cause) {
        Rig rig = Rig.town(Samples.SITE + "currency: EUR");
        Map<String, SpecificRecord> before = Map.copyOf(rig.state);

        rig.send(forecast);

        assertThat(rig.last(Alert.class).getMessage()).contains(cause);
        assertThat(rig.state).isEqualTo(before);
    }

    @ParameterizedTest
    @CsvSource({"2026-03-28T23:00:00Z, 23, 6", "2026-10-24T22:00:00Z, 25, 8"})
    void aDailyTariffFollowsTheClocksOnDaysOf23And25Hours(Instant midnight, int hours, int cheapHours) {
        Tariff tariff = TariffReader.read(
                Documents.parse("t", "{'00:00': 0, '7:00': 1}"), ZoneId.of("Europe/Madrid"), Attachments.NONE);

        assertThat(hours * tariff.mean(midnight, midnight.plus(hours, ChronoUnit.HOURS)))
                .isCloseTo(hours - cheapHours, within(1e-9));
    }

    private static Instant minute(int minute) {
        return START.plusSeconds(60L * minute);
    }
}
