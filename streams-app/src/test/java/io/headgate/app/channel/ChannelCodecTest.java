package io.headgate.app.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.TinyCases;
import io.headgate.app.site.solve.WireFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChannelCodecTest {
    @Test
    void aTwoStageCaseSurvivesWriting() {
        TinyCases.assertSurvivesWriting(ChannelCodec::read, TinyCases.CHANNEL, "method=two-stage", "gridMinutes=45");
    }

    @Test
    void aCaseWithAdmissionSurvivesWriting() {
        TinyCases.assertSurvivesWriting(
                ChannelCodec::read, TinyCases.CHANNEL + "  admission: {margin: 0.01, offerMinutes: 60}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            id: b        | id: a     | :15: the id "a" is used twice | Rename one
            Minutes: 900 | Minutes: 9e9 | :11: the horizon is | Use a positive one
            """)
    void aFaultHasItsLineCauseAndRemedy(String right, String wrong, String cause, String remedy) {
        assertThatThrownBy(() -> TinyCases.solve(TinyCases.CHANNEL.replace(right, wrong)))
                .hasMessageContainingAll(cause, remedy);
    }

    @Test
    void aResultOfTheFirstReleaseIsRead() {
        ChannelAnswer.Admitted answer = WireFormat.answer("""
                {"status":"feasible","solveSeconds":0.1,"objective":0.0,"leastMargin":0.02,"shiftMinutes":{"a":0.0},
                "refused":{"b":{"reason":"pool falls","largestShare":0.5}}}
                """, ChannelAnswer.Admitted.class);

        assertThat(answer.summary().stopReason()).isNull();
        assertThat(answer.refused()).containsEntry("b", new ChannelAnswer.Refusal("pool falls", null, 0.5));
    }
}
