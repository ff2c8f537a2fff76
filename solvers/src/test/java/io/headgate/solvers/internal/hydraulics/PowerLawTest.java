package io.headgate.solvers.internal.hydraulics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PowerLawTest {
    @ParameterizedTest
    @ValueSource(doubles = {-0.9, -0.1, 0, 0.25, 0.852, 1, 1.5, 3})
    void aPowerIsGoodToTenDigits(double exponent) {
        PowerLaw law = new PowerLaw(exponent);
        double worst = new SplittableRandom(1)
                .doubles(20_000, -40, 40)
                .map(StrictMath::exp)
                .map(base -> Math.abs(law.of(base) / StrictMath.pow(base, exponent) - 1))
                .max()
                .orElseThrow();

        assertThat(worst).isLessThan(1e-10);
    }

    @Test
    void zeroAndInfinityHaveFinitePowers() {
        assertThat(new PowerLaw(0.852).of(0)).isBetween(0.0, 1e-15);
        assertThat(new PowerLaw(-0.9).of(0)).isFinite();
        assertThat(new PowerLaw(0.852).of(Double.POSITIVE_INFINITY)).isFinite();
    }
}
