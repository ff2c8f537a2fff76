package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Outside;
import io.headgate.app.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BillCommandTest {
    private static final DateTimeFormatter LOCAL = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm");
    private static final String NOON = "{energy: [{hours: '12:00-13:00', price: 1}, {price: 0}], demand: 10, fixed: 5}";
    private static final String RATES = "[10, 10, 20, 50, 20, 10, 20, 20, 20, 20, 20, 5]";

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Path load(String header, int rows, IntFunction<String> row) throws IOException {
        return write(
                "load.csv",
                IntStream.range(0, rows).mapToObj(row).collect(Collectors.joining("\n", header + "\n", "\n")));
    }

    private static JsonNode bill(Object... arguments) {
        return Cli.run(Stream.concat(Stream.of("bill", "--json"), Stream.of(arguments))
                        .toArray())
                .json()
                .get(0);
    }

    @Test
    @Tag("slow")
    void theSampleTariffGivesEecosFiguresToTheCent() throws IOException {
        List<String> rows = Files.readAllLines(Outside.shared("data/tariffs/expected-bills.csv"));
        int figures = 0;
        for (String row : rows.subList(1, rows.size())) {
            String[] cells = row.split(",", -1);
            LocalDateTime start = LocalDate.parse(cells[1]).atStartOfDay();

            JsonNode bill = bill(
                    Outside.shared("data/tariffs/" + cells[0]),
                    load(
                            "time,load_kw",
                            Integer.parseInt(cells[2]),
                            i -> LOCAL.format(start.plusMinutes(15L * i)) + "," + i));

            for (Map.Entry<String, String> figure :
                    Map.of("demand", cells[4], "energy", cells[5]).entrySet()) {
                if (!figure.getValue().isBlank()) {
                    assertThat(bill.get(figure.getKey()).asDouble())
                            .as(row)
                            .isCloseTo(Double.parseDouble(figure.getValue()), within(0.005));
                    figures++;
                }
            }
        }
        assertThat(figures).isEqualTo(9);
    }

    /** A steady 100 kW through July 2024, which has 23 weekdays and 8 other days. The sums are from the files' own rates. */
    @Test
    void theOtherRealTariffsGiveTheSumsOfTheirRates() throws IOException {
        Path load = load(
                "time,kW",
                31 * 24,
                hour -> LOCAL.format(LocalDateTime.of(2024, 7, 1, 0, 0).plusHours(hour)) + ",100");
        Map<String, Double> totals = Map.of(
                "pnm-4b.csv",
                666.65
                        + 100
                                * (3 * 19.79
                                        + 28.44
                                        + 23 * (10 * 0.0254538 + 9 * 0.0169081 + 5 * 0.0436952)
                                        + 8 * 24 * 0.0254538),
                "sce-gs2-tou-b.urdb.json",
                259.2 + 100 * (13.2 + 5.3 + 18.11 + 23 * (9 * 0.066 + 9 * 0.08888 + 6 * 0.1355) + 8 * 24 * 0.066),
                "billing_demand_daily.csv",
                100 * (5 + 31 * 20.0),
                "billing_energy_3_charge_limit.csv",
                100 * (31 * (19 * 0.1 + 5 * 0.15) - 0.05));

        totals.forEach((file, total) -> assertThat(bill(Outside.shared("data/tariffs/" + file), load)
                        .get("total")
                        .asDouble())
                .as(file)
                .isCloseTo(total, within(0.005)));
    }

    @Test
    void aYearWithARatchetCostsWhatReoptsTestSaysInYamlAndAsAUrdbRate() throws IOException {
        Map<Integer, Integer> peaks = Map.of(21, 200, 2_402, 400, 4_087, 500, 8_332, 300);
        Path load = load(
                "time,kW",
                8_760,
                hour -> LOCAL.format(LocalDateTime.of(2022, 1, 1, 0, 0).plusHours(hour)) + ","
                        + peaks.getOrDefault(hour, 100));
        Path yaml = write(
                "t.yaml", "energy: 0\ndemand: {price: " + RATES + ", ratchet: {percent: 75, months: [jan, apr, dec]}}");
        Path urdb = write("t.json", """
                {"flatdemandstructure": [[{"rate": 10}], [{"rate": 20}], [{"rate": 50}], [{"rate": 5}]],
                 "flatdemandmonths": [0, 0, 1, 2, 1, 0, 1, 1, 1, 1, 1, 3], "lookbackpercent": 0.75,
                 "lookbackmonths": [true, false, false, true, false, false, false, false, false, false, false, true]}
                """);

        assertThat(bill(yaml, load).get("demand").asDouble()).isEqualTo(74_500);
        assertThat(bill(urdb, load).get("demand").asDouble()).isEqualTo(74_500);
        // January is then billed on its own 200 kW, and the next two months on 150.
        assertThat(bill(yaml, load, "--new-meter").get("demand").asDouble())
                .isEqualTo(74_500 - 100 * 10 - 150 * 10 - 150 * 20);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            time,load [kW] | 0 | 40 |
            time,Power (MW) | 0 | 0.04 |
            time,usage kWh | 0 | 10 |
            Interval end,usage [kWh] | 15 | 10 |
            time,load | 0 | 40 | --unit=kW
            time,kW | 15 | 40 | --signal=mean-ending
            """)
    void aLoadGivesOneBillInAnyUnitAndStampedAtEitherEnd(String header, int shift, double value, String option)
            throws IOException {
        LocalDateTime start = LocalDateTime.of(2026, 5, 4, 11, 0).plusMinutes(shift);
        Path load =
                load(header, 12, i -> LOCAL.format(start.plusMinutes(15L * i)) + "," + (i == 4 ? 2 * value : value));

        JsonNode bill = bill(Stream.of(write("t.yaml", NOON), load, option)
                .filter(Objects::nonNull)
                .toArray());

        assertThat(Stream.of("energy", "demand", "fixed")
                        .map(key -> bill.get(key).asDouble()))
                .containsExactly(50.0, 800.0, 5.0);
    }

    @Test
    void aRunningTotalIsNotTakenForEachIntervalsEnergy() throws IOException {
        Path tariff = write("t.yaml", NOON);
        Path load = load(
                "time,meter [kWh]",
                24,
                hour -> LOCAL.format(LocalDateTime.of(2026, 5, 4, hour, 0)) + "," + (9_000 + 7 * hour));

        assertThat(Cli.run("bill", tariff, load).err()).contains("may be a meter's running total", "--signal total");
        assertThat(bill(tariff, load, "--signal", "total").get("total").asDouble())
                .isEqualTo(7 + 70 + 5);
    }

    @ParameterizedTest
    @CsvSource({
        "uuuu-MM-dd HH:mm, America/Denver, Europe/Rome",
        "uuuu-MM-dd'T'HH:mmXXX, America/Denver,",
        "uuuu-MM-dd'T'HH:mmXXX, UTC, America/Denver"
    })
    void theTariffsHoursFollowTheZoneThatIsGivenOrElseTheLoadsOwnClocks(String pattern, ZoneId written, String option)
            throws IOException {
        ZoneId local = ZoneId.of(option == null ? "America/Denver" : option);
        ZonedDateTime start = LocalDate.of(2024, 10, 1).atStartOfDay(local);
        int hours = (int) Duration.between(start, start.plusMonths(2)).toHours();
        Path load = load(
                "time,kW",
                hours,
                hour -> DateTimeFormatter.ofPattern(pattern)
                                .format(start.plusHours(hour)
                                        .withZoneSameInstant(pattern.contains("X") ? written : local))
                        + "," + (start.plusHours(hour).getHour() == 12 ? 3 : 1));
        Path tariff = write("t.yaml", NOON);

        JsonNode bill = option == null ? bill(tariff, load) : bill(tariff, load, "--zone", option);

        assertThat(bill.get("energy").asDouble()).isEqualTo(61 * 3);
        assertThat(bill.get("kwh").asDouble()).isEqualTo(61 * 26 + 1);
        assertThat(bill.get("months"))
                .hasSize(2)
                .allMatch(month -> month.get("hours").equals(month.get("hoursKnown")));
    }

    @Test
    void aSitesTariffOnTopOfAMarketTakesItsPricesFromTheFilesAndSaysWhatIsMissing() throws IOException {
        write(
                "rate.csv",
                "utility,type,month_start,month_end,hour_start,hour_end,weekday_start,weekday_end,charge\nelectric,energy,1,12,0,24,0,6,0.5\n");
        Path site = write("site.yaml", Samples.SITE + "tariffs: {grid: {file: rate.csv, market: true, demand: 2}}\n");
        Path load = write(
                "load.csv",
                "time,kW\n2026-05-04 00:00,10\n2026-05-04 01:00,20\n2026-05-04 02:00,10\n2026-05-04 05:00,99\n");
        Path prices = write(
                "prices.csv",
                "time,spot [EUR/MWh]\n2026-05-04 00:00,1000\n2026-05-04 01:00,2000\n2026-05-04 02:00,-500\n");

        assertThat(Cli.run("check", site).out()).contains("Meter \"grid\" bills 1 link", "demand charges");
        assertThat(Cli.run("bill", site, load).err()).contains("on top of a market's prices");
        assertThat(Cli.run("bill", site, load, prices).out())
                .contains(
                        "known for 3 of 744 hours",
                        "65.00",
                        "99.0 kW at 2026-05-04 05:00",
                        "263.00",
                        "The real peaks may be higher");
    }
}
