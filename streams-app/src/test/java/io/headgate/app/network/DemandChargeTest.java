package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.schemas.Alert;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bill in closed loop, against the least that perfect foresight could pay. */
class DemandChargeTest {
    /** The first town keeps its least peak only by drawing its tanks down from Monday until the weekend. */
    @ParameterizedTest
    @CsvSource({"90, 170, 80, 1500, 800, 1", "120, 260, 110, 2400, 1200, 25"})
    @Tag("slow")
    void aMonthsBillIsWithinThreePercentOfTheOptimum(
            double small, double large, double booster, double low, double high, int firstDay) {
        MeteredTown town = new MeteredTown(List.of(small, large, booster), low, high, 0, 0, 0, firstDay, 31 - firstDay);

        MeteredTown.Outcome month = town.run(true);

        double least = LeastBill.of(town, month.volumes());
        System.out.printf(
                "Bill %.0f, peaks %.1f and %.1f kW, bound %.0f%n",
                month.bill(), month.allHours(), month.onPeak(), least);
        assertThat(month.rig().faults).isEmpty();
        assertThat(month.rig().all(Alert.class)).extracting(Alert::getCode).containsOnly("site-added", "no-sink");
        assertThat(month.lowest()).isGreaterThan(0.99);
        assertThat(month.bill()).isBetween(least, 1.03 * least);
    }

    /** The large pump alone, at night, with the office's 6 kW, is the least that supplies this town. */
    @Test
    void theLastDayBuysNoPeakToSpareTheNextMonthOne() {
        MeteredTown town = new MeteredTown(List.of(120.0, 260.0, 110.0), 2400, 1200, 0, 0, 0, 29, 2);

        MeteredTown.Outcome days = town.run(true);

        assertThat(days.allHours()).isCloseTo(6 + 260 * MeteredTown.KWH_PER_M3[1], within(0.01));
        assertThat(days.onPeak()).isEqualTo(MeteredTown.office(12));
        assertThat(days.bill()).isLessThan(town.run(false).bill());
    }
}
