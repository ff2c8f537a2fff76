package io.headgate.app.blend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.TinyCases;
import io.headgate.app.site.solve.WireFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlendCodecTest {
    @Test
    void aCaseSurvivesWriting() {
        TinyCases.assertSurvivesWriting(BlendCodec::read, TinyCases.BLEND, "method=gradient", "strategy=j");
    }

    @Test
    void everyInputSurvivesWriting() {
        TinyCases.assertSurvivesWriting(
                BlendCodec::read,
                TinyCases.BLEND.replace(
                        "inputs: {}",
                        "inputs: {quality: {a: {salt: 2.8}}, availability: {b: [80]}, demands: {x: [10]}, fixed: {c-x: [4]}, deliveries: [{id: tanker, outlet: y, flow: 900, optional: true}]}"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            quality: {salt: 3} | quality: {} | :5: quality lacks "salt" | Add it
            from: b,           | from: x,    | :14: "x" is not a source | Did you mean
            """)
    void aFaultHasItsLineCauseAndRemedy(String right, String wrong, String cause, String remedy) {
        assertThatThrownBy(() -> TinyCases.solve(TinyCases.BLEND.replace(right, wrong)))
                .hasMessageContainingAll(cause, remedy);
    }

    @Test
    void aResultOfTheFirstReleaseIsRead() {
        BlendAnswer.Plan answer = WireFormat.answer("""
                {"status":"feasible","solveSeconds":0.1,"nodes":1,"size":{"variables":2,"constraints":1,"nonlinear":0},
                "objective":5.0,"bound":"-Infinity","flows":{"main":5.0},"schedule":{"main":[5.0]},"starts":{"a":0},"refused":{}}
                """, BlendAnswer.Plan.class);

        assertThat(answer.summary().stopReason()).isNull();
        assertThat(answer.bound()).isNegative().isInfinite();
        assertThat(answer.starts()).containsEntry("a", 0);
    }
}
