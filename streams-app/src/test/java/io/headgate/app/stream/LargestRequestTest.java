package io.headgate.app.stream;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.LiveCluster;
import io.headgate.app.Outside;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import io.headgate.schemas.SolveStatus;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** It needs a broker, but runs with the unit tests, whose JVM optimises the solver's loops as a real worker's does. */
@Tag("slow")
class LargestRequestTest {
    @Test
    void theLargestSharedCasePassesADefaultBrokerAndIsSolved(@TempDir Path folder) throws IOException {
        ByteBuffer content = ByteBuffer.wrap(Files.readAllBytes(Outside.shared("cases/network-city-493.json.gz")));
        assertThat(content.remaining()).isGreaterThan(1 << 20);

        try (LiveCluster live = new LiveCluster(folder)) {
            live.send(RequestParts.split(
                            new SolveRequest("city", 1L, Instant.now().plusSeconds(90), 0, 1, content))
                    .toArray(SpecificRecord[]::new));

            assertThat(live.await(SolveResult.class, "city", 1).get(0))
                    .extracting(SolveResult::getStatus, SolveResult::getScenarios)
                    .containsExactly(SolveStatus.OPTIMAL, 493);
        }
    }
}
