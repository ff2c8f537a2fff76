package io.headgate.app.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TotaliserTest {
    private static final long HOUR = 3_600_000;

    @ParameterizedTest
    @CsvSource({
        "120000, 120050, 50, NaN, 50",
        "999980, 30, 50, NaN, 50",
        "999980, 30, 0, NaN, 50",
        "65520, 34, 50, NaN, 50",
        "4294967276, 30, 50, NaN, 50",
        "4980, 30, 50, 5000, 50",
        "1200, 50, 50, NaN, 50",
        "960, 50, 50, NaN, 50",
        "1200, 0, 50, NaN, 50",
        "1200, 0, 0, NaN, 0",
        "120000, 119999, 0, NaN, -1"
    })
    void aCounterRisesRollsOverOrIsReset(
            double earlier, double later, double rateBefore, double rollOver, double rate) {
        assertThat(Totaliser.rate(new Point(0, earlier), new Point(HOUR, later), rateBefore, rollOver))
                .isCloseTo(rate, within(1e-6));
    }
}
