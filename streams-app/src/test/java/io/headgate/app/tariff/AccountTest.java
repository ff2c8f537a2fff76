package io.headgate.app.tariff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.input.Attachments;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.Span;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AccountTest {
    private static final ZoneId PACIFIC = ZoneId.of("America/Los_Angeles");

    static Tariff tariff(String yaml, ZoneId zone) {
        return TariffReader.read(Documents.parse("tariff.yaml", yaml), zone, Attachments.NONE);
    }

    private static Account account(String yaml) {
        return new Account(tariff(yaml, PACIFIC), StatedUse.NONE);
    }

    private static Instant at(String local) {
        return LocalDateTime.parse(local.length() > 10 ? local : local + "T00:00")
                .atZone(PACIFIC)
                .toInstant();
    }

    private static Charges add(Account account, String from, String to, double kilowatts) {
        return account.add(Load.steady(at(from), at(to), kilowatts), Market.NONE);
    }

    @ParameterizedTest
    @CsvSource({"2024-03, 743, 92, 31", "2024-11, 721, 91, 30", "2024-02, 696, 87, 29", "2023-02, 672, 84, 28"})
    void aMonthHasTheHoursThatItsClocksAndItsLeapDayGiveIt(YearMonth month, int hours, int nightHours, int days) {
        Account account = account("""
                energy: [{hours: "00:00-03:00", price: 1}, {price: 100}]
                demand: {per: day, price: 7}
                fixed: {month: 1000, day: 1}
                """);

        Charges charges = add(
                account, month.atDay(1).toString(), month.plusMonths(1).atDay(1).toString(), 2);

        assertThat(charges.energy()).isCloseTo(2 * (nightHours + 100.0 * (hours - nightHours)), within(1e-6));
        assertThat(charges.demand()).isCloseTo(2 * 7.0 * days, within(1e-6));
        assertThat(charges.fixed()).isEqualTo(1000 + days);
        assertThat(account.bills()).singleElement().matches(Bill::isWhole);
        assertThat(account.accrued().total()).isCloseTo(charges.total(), within(1e-6));
    }

    @Test
    void theHourThatTheClocksRepeatHasWindowsOfItsOwn() {
        Account account = account("{energy: 0, demand: {price: 1, windowMinutes: 60}}");

        assertThat(add(account, "2024-11-03T01:00", "2024-11-03T02:00", 50).demand())
                .isCloseTo(50, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({
        "2026-12-25, true",
        "2026-07-03, true",
        "2027-07-05, true",
        "2026-05-25, true",
        "2026-11-26, true",
        "2026-04-06, true",
        "2026-05-18, false",
        "2026-11-19, false",
        "2025-07-03, false"
    })
    void aHolidayIsBilledAsASunday(LocalDate day, boolean holiday) {
        Account account = account("""
                holidays: [12-25, 07-04 observed, last monday of may, fourth thursday of november, easter+1]
                energy: [{days: mon-fri, price: 1}, {price: 0}]
                """);

        assertThat(add(account, day.toString(), day.plusDays(1).toString(), 1).energy())
                .isEqualTo(holiday ? 0 : 24);
    }

    @Test
    void aSeasonThatChangesWithinAPeriodSharesItsDemandChargeByDays() {
        Account account = account("""
                billingDay: 21
                seasons: {summer: may-oct, winter: nov-apr}
                energy: 0
                demand: {price: {summer: 30, winter: 3}}
                """);

        assertThat(add(account, "2026-04-21", "2026-05-21", 10).demand())
                .isCloseTo(10 * (10 * 3 + 20 * 30) / 30.0, within(1e-9));
        assertThat(account.bill().orElseThrow().period().month()).isEqualTo(YearMonth.of(2026, 5));
    }

    @Test
    void aMinimumBillAndAMinimumDemandAreMadeUp() {
        Account account = account("{energy: 1, demand: {price: 2, minKilowatts: 50}, fixed: 10, minimum: 500}");

        assertThat(add(account, "2026-04-01", "2026-04-02", 1)).isEqualTo(new Charges(24, 100, 376));
    }

    @Test
    void aMarketPriceReplacesPricesByTimeOfDayAndIsAddedToOthersOnlyIfTheySaySo() {
        Instant from = at("2026-04-01");
        Instant to = from.plusSeconds(3_600);
        ToDoubleBiFunction<String, Market> cost = (yaml, market) -> {
            double price = tariff(yaml, PACIFIC).price(from, to, market, from, 0);
            assertThat(account(yaml).add(Load.steady(from, to, 1), market).energy())
                    .isEqualByComparingTo(price);
            return price;
        };

        assertThat(cost.applyAsDouble("{'00:00': 2}", (a, b) -> 5)).isEqualTo(5);
        assertThat(cost.applyAsDouble("{'00:00': 2}", Market.NONE)).isEqualTo(2);
        assertThat(cost.applyAsDouble("{energy: 2}", (a, b) -> 5)).isEqualTo(2);
        assertThat(cost.applyAsDouble("{energy: 2, market: true}", (a, b) -> 5)).isEqualTo(7);
        assertThat(cost.applyAsDouble("{energy: 2, market: true}", Market.NONE)).isNaN();
    }

    @Test
    void aPlanBearsItsShareOfTheWindowsThatAreLeftInEachPeriod() {
        Account account = account("{energy: 0, demand: {days: mon-fri, hours: '12:00-18:00', price: 60}}");
        add(account, "2026-06-29T12:00", "2026-06-29T13:00", 80);
        add(account, "2026-06-29T13:00", "2026-06-29T13:05", 120);

        List<MeterOutlook.Peak> peaks = account.peaks(at("2026-06-29T13:05"), at("2026-07-01T15:00"));

        assertThat(peaks).hasSize(2);
        assertThat(peaks.get(0).windows()).hasSize(20 + 24).startsWith(new Span(-5, 10));
        assertThat(peaks.get(0).drawnKwh()).isCloseTo(10, within(1e-9));
        assertThat(peaks.get(0).paidKilowatts()).isEqualTo(80);
        assertThat(peaks.get(0).pricePerKilowatt()).isEqualTo(60);
        // July has 23 weekdays, and the plan covers half of the first one's afternoon.
        assertThat(peaks.get(1).paidKilowatts()).isZero();
        assertThat(peaks.get(1).pricePerKilowatt()).isCloseTo(60 * 0.5 / 23, within(1e-9));
    }

    @Test
    void aDailyChargeGivesAPlanOnePeakForEachDay() {
        Account account = account("{energy: 0, demand: {per: day, price: 4}}");
        add(account, "2026-06-09", "2026-06-10", 90);
        add(account, "2026-06-10", "2026-06-10T06:00", 30);

        assertThat(account.peaks(at("2026-06-10T06:00"), at("2026-06-11T06:00")))
                .extracting(MeterOutlook.Peak::paidKilowatts, MeterOutlook.Peak::pricePerKilowatt)
                .containsExactly(tuple(30.0, 4.0), tuple(0.0, 1.0));
    }

    @Test
    void aPlanMayUseARatchetsFloorAndPaysForTheMonthsThatItsPeakWouldLift() {
        Tariff tariff = tariff("{energy: 0, demand: {price: 10, ratchet: {percent: 50, lookBackMonths: 3}}}", PACIFIC);
        Node meter = Documents.parse("meter", "peaks: {2025-08: 400, 2025-09: 100, 2025-10: 100, 2026-06: 300}");
        Account account = new Account(tariff, StatedUse.read(meter, tariff));
        Supplier<MeterOutlook.Peak> lastDay =
                () -> account.peaks(at("2026-07-31"), at("2026-08-01")).get(0);
        assertThat(lastDay.get().paidKilowatts()).isEqualTo(150);
        assertThat(lastDay.get().pricePerKilowatt()).isEqualTo(10);

        add(account, "2026-07-30", "2026-07-31", 500);

        // Half of 500 kW is above what September and October drew a year before, and below August's.
        assertThat(lastDay.get().paidKilowatts()).isEqualTo(500);
        assertThat(lastDay.get().pricePerKilowatt()).isEqualTo(10 + 2 * 0.5 * 10);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
    void theBillOfARandomLoadIsThatOfASumOverItsMinutesHoweverOftenTheAccountIsStored(int seed) {
        Random random = new Random(seed);
        ZoneId zone = ZoneId.of(List.of("America/Los_Angeles", "Europe/Madrid", "Asia/Kathmandu", "Australia/Adelaide")
                .get(seed % 4));
        MinuteBill naive = new MinuteBill(random, zone);
        Tariff tariff = tariff(naive.yaml(), zone);
        Instant time = LocalDate.of(2024, seed % 2 == 0 ? 2 : 9, 1 + random.nextInt(28))
                .atStartOfDay(zone)
                .toInstant();
        Account account = new Account(tariff, StatedUse.NONE);
        Charges sum = Charges.NONE;

        for (int run = 0; run < 800; run++) {
            int minutes = 1 + random.nextInt(random.nextBoolean() ? 20 : 500);
            double kilowatts =
                    random.nextInt(4) == 0 ? 0 : (random.nextDouble() - 0.2) * (minutes < 20 ? 900 : 900 - run);
            Instant end = time.plusSeconds(60L * minutes);
            sum = sum.plus(account.add(Load.steady(time, end, kilowatts), Market.NONE));
            account = random.nextBoolean() ? account : new Account(tariff, StatedUse.NONE, account.state());
            naive.add(time, minutes, kilowatts);
            time = end;
        }

        assertThat(sum.energy()).isCloseTo(naive.energy(), within(1e-4));
        assertThat(sum.demand()).isCloseTo(naive.demand(), within(1e-4));
        assertThat(sum.fixed()).isCloseTo(naive.fixed(), within(1e-4));
    }
}
