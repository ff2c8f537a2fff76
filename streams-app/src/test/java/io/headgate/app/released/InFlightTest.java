package io.headgate.app.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import io.headgate.schemas.SolveStatus;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each kind's requests and results, when one release writes them and a later one reads them. */
class InFlightTest {
    /** The share by which two sound answers to one request may differ: twice the loosest gap in the samples. */
    private static final double TOLERANCE = 0.01;

    static Stream<InFlight> samples() {
        return Release.all().stream()
                .flatMap(release -> release.files(InFlight.FOLDER).stream())
                .map(InFlight::new);
    }

    @ParameterizedTest
    @MethodSource("samples")
    void todaysWorkerSolvesAReleasedRequest(InFlight sample) throws IOException {
        SolveRequest request = sample.request();
        Double objective = sample.result().getObjective();

        SolveResult result = Kinds.ALL.answer(request.getSite(), request.getDecisionId(), request.getContent(), 1);

        assertThat(result.getStatus()).as(result.getReason()).isIn(SolveStatus.OPTIMAL, SolveStatus.FEASIBLE);
        if (objective != null) {
            assertThat(result.getObjective()).isCloseTo(objective, within(1e-6 + TOLERANCE * Math.abs(objective)));
        }
        requireAccepted(sample, result);
    }

    @ParameterizedTest
    @MethodSource("samples")
    void todaysSiteAcceptsAReleasedResult(InFlight sample) throws IOException {
        requireAccepted(sample, sample.result());
    }

    private static void requireAccepted(InFlight sample, SolveResult result) throws IOException {
        Rig rig = sample.resume().send(result);

        assertThat(rig.alerts("fallback")).isEmpty();
        assertThat(rig.alerts("internal-error")).isEmpty();
        assertThat(rig.all(Schedule.class)).extracting(Schedule::getDecisionId).contains(result.getDecisionId());
        assertThat(rig.all(SetPoint.class))
                .filteredOn(setPoint -> setPoint.getDecisionId() == result.getDecisionId())
                .extracting(SetPoint::getOrigin)
                .containsOnly(Origin.SOLVER);
    }
}
