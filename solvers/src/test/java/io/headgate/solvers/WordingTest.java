package io.headgate.solvers;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WordingTest {
    @Test
    void aNearMissIsOfferedAndAFarOneGetsTheList() {
        List<String> keys = List.of("minVolume", "maxVolume", "safetyVolume");

        assertThat(Wording.suggest("safteyVolume", keys)).isEqualTo("Did you mean \"safetyVolume\"?");
        assertThat(Wording.suggest("max_volume", keys)).isEqualTo("Did you mean \"maxVolume\"?");
        assertThat(Wording.suggest("x", keys)).isEqualTo("Use one of: minVolume, maxVolume, safetyVolume.");
    }

    @Test
    void quotedTextCannotSteerATerminal() {
        assertThat(Wording.quote("a\u001b[2J\nb")).isEqualTo("\"a?[2J?b\"");
        assertThat(Wording.quote("x".repeat(5000))).hasSize(85);
    }

    @Test
    void numbersAreShort() {
        assertThat(Stream.of(900.0, 0.1 + 0.2, 1e300, Double.NaN).map(Wording::number))
                .containsExactly("900", "0.3", "1E+300", "NaN");
    }
}
