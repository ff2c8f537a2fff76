package io.headgate.app.tariff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.input.Attachment;
import io.headgate.app.input.BadInputException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TariffReaderTest {
    private static final String HEADER =
            "utility,type,name,basic_charge_limit,assessed,month_start,month_end,hour_start,hour_end,weekday_start,weekday_end,charge,units\n";
    /** A Monday. */
    private static final Instant START = Instant.parse("2026-06-01T00:00:00Z");

    private static Tariff file(String name, String text) {
        return TariffReader.read(Attachment.of(name, text), ZoneOffset.UTC);
    }

    /** So many kW for the first two days of June. */
    private static Charges twoDays(Tariff tariff, double kilowatts) {
        return new Account(tariff, StatedUse.NONE)
                .add(Load.steady(START, START.plus(Duration.ofDays(2)), kilowatts), Market.NONE);
    }

    private static String schedule(IntUnaryOperator byHour) {
        return Collections.nCopies(
                        12, IntStream.range(0, 24).map(byHour).boxed().toList())
                .toString();
    }

    private static String urdb(String more) {
        return """
                {"items": [{"label": "a1", "name": "Rate", "eiaid": 7, "peakkwcapacitymax": 200,
                 "energyratestructure": [[{"rate": 0.5, "adj": 0.5, "max": 2, "unit": "kWh daily", "sell": 0.25}, {"rate": 2}], [{"rate": 4}]],
                 "energyweekdayschedule": %s, "energyweekendschedule": %s%s}]}
                """.formatted(schedule(hour -> hour / 20), schedule(hour -> 0), more);
    }

    @ParameterizedTest
    @ValueSource(strings = {",", ";", "\t"})
    void eecoTiersFollowTheMonthsEnergyAndItsDemandRowsOfOneNameShareAPeak(String separator) {
        String text = HEADER + """
                electric,customer,,,,,,,,,,300,$/month
                electric,energy,,0,,0,12,0,16,0,6,0.5,$/kWh
                electric,energy,,100,,0,12,0,16,0,6,1,$/KWh
                electric,energy,,0,,0,12,16,24,0,6,2,$/kWh
                electric,demand,shoulder,0,monthly,5,10,8.5,12,0,4,6,$/kW
                electric,demand,shoulder,0,monthly,5,10,18,21.5,0,4,6,$/kW
                electric,demand,winter,0,monthly,1,4,0,24,0,6,50,$/kW
                electric,demand,evening,4,daily,1,12,16,21,0,6,20,$/kW
                gas,energy,,0,,1,12,0,24,0,6,9,$/therm
                """;
        Tariff tariff = file(
                "t.csv",
                separator.equals(",")
                        ? text
                        : text.replace(",", separator).replace('.', ',').replace("\n", "\r\n"));

        Charges charges = twoDays(tariff, 10);

        assertThat(charges.energy()).isCloseTo(100 * 0.5 + 220 * 1 + 160 * 2, within(1e-9));
        assertThat(charges.demand()).isCloseTo(10 * 6 + 2 * 6 * 20, within(1e-9));
        assertThat(charges.fixed()).isEqualTo(300);
        assertThat(tariff.notes()).containsExactly("Its charges for gas are left out.");
    }

    @Test
    void anEecoPriceCountsBetweenItsEffectiveDates() {
        Tariff tariff = file("t.csv", HEADER.strip() + """
                ,effective_start_date,effective_end_date
                electric,energy,,0,,1,12,0,24,0,6,1,$/kWh,1/1/2026,6/1/2026
                electric,energy,,0,,1,12,0,24,0,6,10,$/kWh,2026-06-02,2026-12-31
                """);

        assertThat(twoDays(tariff, 1).energy()).isCloseTo(24 + 240, within(1e-9));
    }

    @Test
    void aUrdbRateHasItsPeriodsTiersAdjustmentsAndFees() {
        Tariff tariff = file("t.json", urdb("""
                , "fixedchargefirstmeter": 3, "fixedchargeunits": "$/day", "demandreactivepowercharge": 0,
                "fueladjustmentsmonthly": [0, 0, 0, 0, 0, 0.125, 0, 0, 0, 0, 0, 0],
                "flatdemandstructure": [[{"rate": 1}], [{"rate": 7, "max": 4}, {"rate": 5}]],
                "flatdemandmonths": [0, 0, 0, 0, 0, 1, 1, 1, 0, 0, 0, 0],
                "demandratestructure": [[{"rate": 0}], [{"rate": 11}]], "demandweekdayschedule": %s, "demandweekendschedule": %s
                """.formatted(schedule(hour -> hour / 12), schedule(hour -> 0))));

        Charges charges = twoDays(tariff, 10);

        assertThat(charges.energy()).isCloseTo(60 * 1 + 340 * 2 + 80 * 4 + 480 * 0.125, within(1e-9));
        assertThat(charges.demand()).isCloseTo(4 * 7 + 6 * 5 + 10 * 11, within(1e-9));
        assertThat(charges.fixed()).isEqualTo(6);
        assertThat(twoDays(tariff, -1).energy()).isCloseTo(-40 * 0.25, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            electric,reactive,,0,,1,12,0,24,0,6,1,$/kVAR | the type of charge "reactive" is not understood
            electric,demand,a,0,yearly,1,12,0,24,0,6,1,$/kW | assessed "yearly" is not understood
            electric,demand,a,0,,1,12,0,24,0,6,1,$/kVA | in "$/kVA" is not understood
            electric,energy,,0,,1,12,0,24,0,6,9,c/kWh | in "c/kWh" is not understood
            steam,energy,,0,,1,12,0,24,0,6,1,$/kWh | the utility "steam" is not understood
            electric,energy,,0,,11,4,0,24,0,6,1,$/kWh | month_end is "4"
            electric,energy,,0,,1,12,0,24,0,6,,$/kWh | charge is empty
            """)
    void anEecoRowThatIsNotUnderstoodIsRefusedWithItsLine(String row, String cause) {
        assertThatThrownBy(() -> file("t.csv", HEADER + row))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("t.csv:2", cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "coincidentratestructure": [[{"rate": 3}]] | "coincidentratestructure" is not understood
            "demandreactivepowercharge": 0.4 | "demandreactivepowercharge" is not understood
            "annualmincharge": 900 | "annualmincharge" is not understood
            "standbyfee": 12.5 | "standbyfee" is not understood
            "flatdemandstructure": [[{"rate": 3}]], "flatdemandunit": "kVA" | in "kVA" (flatdemandunit) is not understood
            "lookbackpercent": 0.5, "lookbackrange": 6 | only on a flat demand charge
            """)
    void aUrdbChargeThatIsNotUnderstoodIsRefusedByName(String keys, String cause) {
        assertThatThrownBy(() -> file("t.json", urdb(", " + keys)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("t.json:", cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {energy: [{price: 1}, {days: sat, price: 2}]} | this price never applies
            {energy: [{hours: "06:00-24:00", price: 1}]} | a kWh has no price at 00:00
            {energy: 1, reactive: 2} | unknown key "reactive"
            {demand: 3} | no price for a kWh
            {energy: 1, demand: {price: 3, windowMinutes: 25}} | does not divide the hour
            {energy: {price: {may-oct: 1}}} | no price for 1 January
            {energy: {tiers: [{upTo: 5, price: 1}]}} | above the last tier
            {energy: 1, demand: {season: summer, price: 3}} | "summer" is not a season
            {energy: 1, demand: [{name: a, price: 3}, {name: a, price: 4}]} | two demand charges are named "a"
            """)
    void aWrittenTariffThatCannotBeMeantIsRefused(String yaml, String cause) {
        assertThatThrownBy(() -> AccountTest.tariff(yaml, ZoneOffset.UTC))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("tariff.yaml:1", cause);
    }
}
