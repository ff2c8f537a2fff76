package io.headgate.connectors;

import static io.headgate.connectors.AwkwardPlc.node;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.schemas.LinkReport;
import io.headgate.schemas.LinkTag;
import io.headgate.schemas.Mode;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A sink's rounds against a real OPC UA server, with its decisions given directly. */
@Timeout(120)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SetPointRoundsTest {
    private static final String PUMP = "tag.pump.address=ns=1;s=Pump";

    private AwkwardPlc plc;

    private final class Sink implements SetPointRounds.Decisions, AutoCloseable {
        private final PlantSettings settings;
        private final LinkState state;
        private final Reconnecting plant;
        private final SetPointRounds rounds;
        private final Map<PlantSettings.Tag, SetPoint> due = new LinkedHashMap<>();
        private boolean latest = true;

        Sink(String... lines) throws IOException {
            settings = plc.settings(true, lines);
            state = new LinkState(settings);
            plant = new Reconnecting(settings, state);
            rounds = new SetPointRounds(settings, state);
        }

        void decide(double value, String unit) {
            settings.tags.forEach(tag -> due.put(
                    tag,
                    new SetPoint(
                            "town",
                            1L,
                            tag.name(),
                            value,
                            unit,
                            Instant.EPOCH,
                            Instant.now().plusSeconds(600),
                            Origin.SOLVER,
                            Mode.AUTOMATIC,
                            "")));
        }

        /** Takes one turn, late enough for a round to be due. */
        LinkReport turn() throws InterruptedException {
            Thread.sleep(settings.interval().toMillis() + 10);
            plant.use(link -> rounds.turn(link, this));
            return state.report(Instant.now());
        }

        @Override
        public Map<PlantSettings.Tag, SetPoint> due() {
            return new LinkedHashMap<>(due);
        }

        @Override
        public boolean isLatest() {
            return latest;
        }

        @Override
        public void close() {
            plant.close();
        }
    }

    @BeforeAll
    void start(@TempDir Path folder) throws Exception {
        plc = new AwkwardPlc(folder);
    }

    @AfterAll
    void stop() {
        Optional.ofNullable(plc).ifPresent(AwkwardPlc::close);
    }

    private void lock(boolean locked) throws Exception {
        try (PlantLink link = Reconnecting.open(plc.settings(true, PUMP))) {
            link.write(node("Lock"), locked ? 1 : 0, Instant.MAX);
        }
    }

    @Test
    void aRefusedWriteSparesTheOthersAndStopsTheHeartbeatUntilThreeGoodRounds() throws Exception {
        try (Sink sink = new Sink("tag.booster.address=" + node("Guarded"), PUMP)) {
            sink.decide(10, "m3/h");
            assertThat(sink.turn().getHolding()).isTrue();

            lock(true);
            List<String> beats = plc.printed("Beat ");
            sink.decide(20, "m3/h");
            LinkReport refused = sink.turn();
            lock(false);

            assertThat(refused.getConnected()).isTrue();
            assertThat(refused.getHolding()).isFalse();
            assertThat(refused.getTags().get(0).getProblem()).contains("Bad_UserAccessDenied");
            assertThat(refused.getTags().get(1).getProblem()).isEmpty();
            assertThat(plc.printed("Pump ")).endsWith("20");
            assertThat(List.of(sink.turn(), sink.turn())).noneMatch(LinkReport::getHolding);
            assertThat(plc.printed("Beat ")).isEqualTo(beats);
            LinkReport resumed = sink.turn();
            assertThat(resumed.getHolding()).isTrue();
            assertThat(resumed.getProblem()).isEmpty();
            assertThat(sink.state.report(Instant.now().plusSeconds(6)).getHolding())
                    .isFalse();
            assertThat(sink.state.report(Instant.now().plusSeconds(31)).getConnected())
                    .isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource({"201, m3/h", "7, L/s"})
    void aSetPointOutsideItsTagsRangeOrUnitIsThatTagsProblem(double value, String unit) throws Exception {
        try (Sink sink = new Sink(PUMP)) {
            List<String> written = plc.printed("");
            sink.decide(value, unit);
            LinkReport report = sink.turn();

            assertThat(report.getHolding()).isFalse();
            assertThat(report.getTags().get(0).getProblem()).contains(value + " " + unit, "0.0 to 200.0 m3/h");
            assertThat(plc.printed("")).isEqualTo(written);
        }
    }

    @Test
    void aTagWithoutASetPointStopsTheHeartbeat() throws Exception {
        try (Sink sink = new Sink(PUMP, "tag.typo.address=" + node("Whole"))) {
            sink.decide(30, "m3/h");
            sink.due.remove(sink.settings.tags.get(1));
            LinkReport report = sink.turn();

            assertThat(report.getHolding()).isFalse();
            assertThat(report.getTags().get(1).getProblem()).contains("no set-point");
        }
    }

    @Test
    void aHeartbeatThatIsRefusedStaysTheProblem() throws Exception {
        try (Sink sink =
                new Sink(PUMP, "heartbeat.address=" + node("ReadOnly"), "tag.pump.factor=2", "tag.pump.offset=4")) {
            sink.decide(40, "m3/h");

            assertThat(List.of(sink.turn(), sink.turn()))
                    .noneMatch(LinkReport::getHolding)
                    .allMatch(report -> report.getProblem().matches("The heartbeat cannot.*Bad_NotWritable.*"));
            assertThat(plc.printed("Pump ")).endsWith("84");
        }
    }

    @Test
    void anAdvisorySinkWritesNothingAndNamesWhatItCouldNotWrite() throws Exception {
        try (Sink sink = new Sink(
                "tag.a.address=" + node("ReadOnly"),
                "tag.b.address=" + node("Absent"),
                "tag.c.address=" + node("Whole"),
                "tag.c.factor=1000",
                "tag.d.address=" + node("Late0"),
                "tag.d.readback=" + node("Ecko"),
                PUMP)) {
            List<String> written = plc.printed("");
            LinkReport report = sink.turn();

            assertThat(List.of(report.getConnected(), report.getHolding())).containsExactly(true, false);
            assertThat(report.getProblem()).isEmpty();
            assertThat(report.getTags())
                    .extracting(LinkTag::getProblem)
                    .zipSatisfy(
                            List.of(
                                    ".*Bad_NotWritable.*",
                                    ".*Bad_NodeIdUnknown.*",
                                    ".*does not fit.*",
                                    ".*read back.*",
                                    ""),
                            (problem, pattern) -> assertThat(problem).matches(pattern));
            assertThat(plc.printed("")).isEqualTo(written);
        }
    }

    @Test
    void aDecisionThatIsStillArrivingIsNeitherWrittenNorAHandBack() throws Exception {
        try (Sink sink = new Sink(PUMP)) {
            sink.decide(50, "m3/h");
            sink.turn();
            sink.latest = false;
            sink.decide(51, "m3/h");
            assertThat(sink.turn().getHolding()).isTrue();
            sink.due.clear();
            assertThat(sink.turn().getHolding()).isTrue();

            sink.latest = true;
            assertThat(sink.turn().getHolding()).isFalse();
            assertThat(plc.printed("Pump ")).endsWith("50");
        }
    }

    @Test
    @Tag("slow")
    void aLostServerIsReportedAndControlResumesOnlyAfterGoodRounds() throws Exception {
        try (Sink sink = new Sink(PUMP);
                Sink advisory = new Sink(PUMP)) {
            sink.decide(60, "m3/h");
            assertThat(sink.turn().getHolding()).isTrue();
            assertThat(advisory.turn().getConnected()).isTrue();

            plc.kill();
            try {
                assertThat(sink.turn().getConnected()).isFalse();
                AwkwardPlc.until(() -> !advisory.turn().getConnected());
            } finally {
                plc.startAgain();
            }
            AwkwardPlc.until(() -> sink.turn().getConnected());

            assertThat(plc.printed("Pump ")).containsOnly("60");
            assertThat(plc.printed("Beat ")).isEmpty();
            assertThat(List.of(sink.turn().getHolding(), sink.turn().getHolding()))
                    .containsExactly(false, true);
        }
    }
}
