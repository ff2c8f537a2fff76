package io.headgate.app.reservoirs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.TinyCases;
import io.headgate.app.site.solve.WireFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CascadeCodecTest {
    @Test
    void aCaseSurvivesWriting() {
        TinyCases.assertSurvivesWriting(CascadeCodec::read, TinyCases.RESERVOIRS, "method=phase-one");
    }

    @Test
    void aRelaxedCaseWithALastPlanSurvivesWriting() {
        TinyCases.assertSurvivesWriting(
                CascadeCodec::read,
                TinyCases.RESERVOIRS.replace("lake: 4}", "lake: 1}\n  relax: true\n  lastPlan: {turbine: [1]}"));
    }

    @Test
    void aCaseWithAHeadAndRampsSurvivesWriting() {
        TinyCases.assertSurvivesWriting(
                CascadeCodec::read,
                TinyCases.RESERVOIRS
                        .replace("maxVolume: 10", "maxVolume: 10, levelCurve: [[20, 0], [30, 10]]")
                        .replace("min: 1", "min: 1, tailwaterLevel: 2, ratedHead: 25, maxRampUp: 0.5")
                        .replace("lake: 4}", "lake: 4}\n  presentReleases: {turbine: 1}"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [0, 0, 0] | [0, 0] | :10: "lake" has 2 values | Give one for each step of price
            min: 1    | min: 3 | :6: release "turbine"    | Give a min from 0
            """)
    void aFaultHasItsLineCauseAndRemedy(String right, String wrong, String cause, String remedy) {
        assertThatThrownBy(() -> TinyCases.solve(TinyCases.RESERVOIRS.replace(right, wrong)))
                .hasMessageContainingAll(cause, remedy);
    }

    @Test
    void aResultOfTheFirstReleaseIsRead() {
        CascadeAnswer.Plan answer = WireFormat.answer("""
                {"status":"optimal","solveSeconds":0.1,"objective":-7.0,"iterations":1,"interiorIterations":9,"relaxed":[],
                "releases":{"turbine":[1.0,null]},"volumes":{},"waterValues":{},"power":[9.0,9.0]}
                """, CascadeAnswer.Plan.class);

        assertThat(answer.summary().stopReason()).isNull();
        assertThat(answer.releases().get("turbine")).containsExactly(1, Double.NaN);
        assertThat(answer.proof()).isEmpty();
    }
}
