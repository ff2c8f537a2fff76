package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.TinyCases;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NetworkCodecTest {
    @Test
    void aCaseWithSamplesSurvivesWriting() {
        TinyCases.assertSurvivesWriting(NetworkCodec::read, TinyCases.NETWORK, "tolerance=0.001");
    }

    @Test
    void aCaseWithATreeSurvivesWriting() {
        TinyCases.assertSurvivesWriting(
                NetworkCodec::read,
                TinyCases.NETWORK.replace(
                        "errorSamples: {homes: [[0, 5, 5], [0, -5, 0]]}",
                        "tree: {parent: [-1, 0], probability: [1, 1], demandError: {homes: [0, 5]}}"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            flow: 20   | flow: 400 | :17: link "pump" is fixed at 400 | Keep it between 0 and 300
            [0, -5, 0] | [0, -5]   | :15: "an entry of homes" has 2   | Give one for each step
            """)
    void aFaultHasItsLineCauseAndRemedy(String right, String wrong, String cause, String remedy) {
        assertThatThrownBy(() -> TinyCases.solve(TinyCases.NETWORK.replace(right, wrong)))
                .hasMessageContainingAll(cause, remedy);
    }
}
