package io.headgate.app.cistern;

import static io.headgate.app.cistern.DrawFileKind.KINDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.LiveCluster;
import io.headgate.app.Rig;
import io.headgate.app.cli.Cli;
import io.headgate.app.input.Attachment;
import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.kafka.Scan;
import io.headgate.app.site.solve.CaseBytes;
import io.headgate.schemas.Alert;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import io.headgate.schemas.StoredAttachment;
import io.headgate.schemas.Topic;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The way of a file that a site file names, through a real broker. */
@Timeout(240)
class NamedFileIT {
    /** It is close to the largest that a site may carry. */
    private static final String FIRST = DrawFileKind.text(4, 760_000);

    private static final String SECOND = DrawFileKind.text(7, 1_000);

    @TempDir
    private Path folder;

    @Test
    void aFileIsStoredOnceOutlastsARestartAndIsExportedAfterItWasReplaced() {
        long firstDecision;
        try (LiveCluster live = new LiveCluster(folder, KINDS, Map.of())) {
            live.send(DrawFileKind.definition(FIRST, SiteClock.DATA));
            live.await(Alert.class, "garden", 1);
            firstDecision = decide(live, 0).getDecisionId();
            for (int hour = 1; hour < 6; hour++) {
                assertThat(decide(live, hour).getValue()).isEqualTo(4);
            }
        }
        try (LiveCluster live = new LiveCluster(folder, KINDS, Map.of())) {
            assertThat(decide(live, 6).getValue()).isEqualTo(4);
            assertThat(all(live, Topic.ATTACHMENTS)).hasSize(1);

            live.send(DrawFileKind.definition(SECOND, SiteClock.DATA));
            SetPoint replaced = live.await(SetPoint.class, "garden", 8).get(7);

            assertThat(replaced.getValue()).isEqualTo(7);
            assertThat(all(live, Topic.ATTACHMENTS)).hasSize(2);
            assertThat(all(live, Topic.SOLVE_REQUESTS))
                    .hasSize(8)
                    .allMatch(request -> request.getContent().remaining() < 300);
            assertThat(DrawFileKind.solveAlone(export(live, firstDecision))).isEqualTo(4);
            assertThat(DrawFileKind.solveAlone(export(live, replaced.getDecisionId())))
                    .isEqualTo(7);

            aWorkerWaitsForAFileAndPassesOverAFalseOne(live);
        }
    }

    private static void aWorkerWaitsForAFileAndPassesOverAFalseOne(LiveCluster live) {
        Attachment late = Attachment.of("late.txt", "9");
        ByteBuffer content = CaseBytes.pack(new DrawFileKind.Case(
                new DrawFileKind.Shape("late", "draw-file", late.reference()), new CisternKind.Now(50)));
        live.send(new StoredAttachment(late.sha256(), AttachmentFiles.pack("1")));
        live.send(
                new SolveRequest("late", 1L, Instant.now().plusSeconds(120), 0, 1, content),
                new SolveRequest("hurried", 1L, Instant.now().plusSeconds(4), 0, 1, content));

        assertThat(live.await(SolveResult.class, "hurried", 1).get(0).getReason())
                .contains(late.sha256(), "it is not there");
        live.send(new StoredAttachment(late.sha256(), AttachmentFiles.pack(late.text())));

        assertThat(live.await(SolveResult.class, "late", 1).get(0).getDetails()).contains("\"flow\":9.0");
    }

    /** A cistern that is half full is given just its draw. */
    private static SetPoint decide(LiveCluster live, int hour) {
        live.send(new SensorReading("garden", "store", Rig.hour(hour), 50.0, "m3", Quality.GOOD));
        SetPoint setPoint = live.await(SetPoint.class, "garden", hour + 1).get(hour);
        assertThat(setPoint.getOrigin()).isEqualTo(Origin.SOLVER);
        return setPoint;
    }

    private static String export(LiveCluster live, long decision) {
        Cli run = Cli.run(live.addressed("export", "--site", "garden", "--decision", decision));
        assertThat(run.status()).as(run.err()).isZero();
        return run.out();
    }

    private static <T extends SpecificRecord> List<T> all(LiveCluster live, Topic<T> topic) {
        List<T> records = new ArrayList<>();
        Scan.records(live.cluster, topic, null, (time, record) -> records.add(record));
        return records;
    }
}
