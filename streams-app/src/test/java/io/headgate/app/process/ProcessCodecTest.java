package io.headgate.app.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.TinyCases;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.site.solve.WireFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProcessCodecTest {
    @Test
    void aSimulatedCaseSurvivesWriting() {
        TinyCases.assertSurvivesWriting(
                ProcessCodec::read, TinyCases.PROCESS + "  start: {dose: 2}", "method=isope", "loop=system-based");
    }

    @Test
    void aHistorySurvivesWriting() {
        TinyCases.assertSurvivesWriting(
                ProcessCodec::read,
                TinyCases.PROCESS.replace(
                        "simulatedPlant: {level: 2*dose}", "history: [{setPoints: {dose: 4}, outputs: {level: 8}}]"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            initial: 4 | initial: 9 | :5: set-point "dose" starts at 9 | Start it within its limits
            2*dose     | 2*doze     | :10: in the simulated plant      | Did you mean "dose"?
            """)
    void aFaultHasItsLineCauseAndRemedy(String right, String wrong, String cause, String remedy) {
        assertThatThrownBy(() -> TinyCases.solve(TinyCases.PROCESS.replace(right, wrong)))
                .hasMessageContainingAll(cause, remedy);
    }

    @Test
    void aResultOfTheFirstReleaseIsRead() {
        ProcessAnswer.Advice answer = WireFormat.answer("""
                {"status":"feasible","solveSeconds":0.1,"ending":"moving","objective":29.0,"setPoints":{"dose":2.2}}
                """, ProcessAnswer.Advice.class);

        assertThat(answer.summary().stopReason()).isNull();
        assertThat(answer.ending()).isEqualTo(ProcessAnswer.Ending.MOVING);
        assertThat(answer.setPoints()).containsEntry("dose", 2.2);
    }

    @Test
    void theTextThatSignsAStoredSearchIsThatOfTheFirstRelease() {
        Node site = Documents.parse(
                        "case.yaml",
                        TinyCases.PROCESS.replace("  units:", "  id: works\n  solver: {tolerance: 0.01}\n  units:"))
                .get("site");

        assertThat(ProcessFile.read(site).definition())
                .isEqualTo(
                        "{id=works, kind=process, solver={tolerance=0.01}, units=[{id=mixer, setPoints={dose={initial=4, min=0, max=6}},"
                                + " parameters=[offset], outputs={level=dose + offset}, cost=(level - 3)^2 + dose}]}");
    }
}
