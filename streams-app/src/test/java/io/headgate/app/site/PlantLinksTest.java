package io.headgate.app.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.schemas.ActiveAlert;
import io.headgate.schemas.Alert;
import io.headgate.schemas.Control;
import io.headgate.schemas.LinkReport;
import io.headgate.schemas.LinkRole;
import io.headgate.schemas.LinkTag;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteStatus;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlantLinksTest {
    private static final String AUTOMATIC = Samples.SITE + "mode: automatic\n";
    private static final LinkTag PUMP = new LinkTag("pump", "m3/h", 0.0, 200.0, "");

    private Rig rig = Rig.town(AUTOMATIC).read(400).solve();

    /** Sends a report every ten seconds, for a minute. */
    private SiteStatus report(LinkRole role, boolean connected, boolean holding, String problem, LinkTag tag) {
        for (int count = 0; count < 6; count++) {
            rig.wall = rig.wall.plusSeconds(10);
            rig.send(new LinkReport("town", role.name(), role, rig.wall, 10, connected, holding, problem, List.of(tag)))
                    .tick();
        }
        return rig.status();
    }

    private SiteStatus holding() {
        return report(LinkRole.SINK, true, true, "", PUMP);
    }

    private static List<String> codes(SiteStatus status) {
        return status.getAlerts().stream().map(ActiveAlert::getCode).toList();
    }

    @Test
    void anAutomaticSiteIsInControlOnlyOnceASinkConfirmsIt() {
        SiteStatus before = rig.at(0.05).tick().status();

        assertThat(before.getControl()).isEqualTo(Control.UNCONFIRMED);
        assertThat(codes(before)).containsExactly("no-sink");
        assertThat(holding().getControl()).isEqualTo(Control.IN_CONTROL);
        assertThat(codes(rig.status())).isEmpty();
    }

    @Test
    void aSiteWhoseUserWritesTheSetPointsNeedsNoSink() {
        rig = Rig.town(AUTOMATIC + "operation: {expectSink: false}")
                .read(400)
                .solve()
                .at(0.05)
                .tick();

        assertThat(rig.alerts("no-sink")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "false, Connection refused., pump, m3/h, '', cannot reach the plant. Connection refused.",
        "true, '', pump, m3/h, Bad_NotWritable, 'Tag \"pump\": Bad_NotWritable'",
        "true, '', pumpe, m3/h, '', 'has no actuator \"pumpe\"'",
        "true, '', pump, L/s, '', 'the sink expects \"L/s\"'",
        "true, The write was denied., pump, m3/h, '', heartbeat stands. The write was denied."
    })
    void aSinkThatCannotDoItsWorkIsCriticalUntilItRecovers(
            boolean connected, String problem, String tag, String unit, String tagProblem, String cause) {
        holding();

        SiteStatus status =
                report(LinkRole.SINK, connected, false, problem, new LinkTag(tag, unit, 0.0, 200.0, tagProblem));

        assertThat(status.getControl()).isEqualTo(Control.LINK_DOWN);
        assertThat(status.getControlReason()).contains(cause);
        assertThat(rig.alerts("sink-down"))
                .singleElement()
                .extracting(Alert::getSeverity)
                .isEqualTo(Severity.CRITICAL);
        assertThat(holding().getControl()).isEqualTo(Control.IN_CONTROL);
        assertThat(codes(rig.status())).isEmpty();
    }

    @Test
    void aSinkThatIsNotStartedAgainIsMissedUntilTheSiteFileChanges() {
        holding();
        rig.restart();

        SiteStatus status = rig.at(0.1).tick().status();

        assertThat(status.getControl()).isEqualTo(Control.LINK_DOWN);
        assertThat(status.getControlReason()).contains("has not reported", "--connector");

        rig.send(Samples.site("town", AUTOMATIC + "# without the sink", SiteClock.WALL))
                .solveAll()
                .at(0.2)
                .tick();
        assertThat(rig.status().getLinks()).isEmpty();
        assertThat(codes(rig.status())).containsExactly("no-sink");
    }

    @Test
    void aSinkThatComesAndGoesRaisesOneAlert() {
        holding();
        for (int count = 0; count < 40; count++) {
            rig.wall = rig.wall.plusSeconds(3);
            rig.send(new LinkReport(
                            "town",
                            "SINK",
                            LinkRole.SINK,
                            rig.wall,
                            10,
                            count % 2 == 1,
                            count % 2 == 1,
                            "",
                            List.of(PUMP)))
                    .tick();
        }

        assertThat(rig.alerts("sink-down")).hasSize(1);
    }

    @Test
    void aSourcesTroubleIsAWarningThatNamesTheCause() {
        holding();

        report(LinkRole.SOURCE, true, false, "", new LinkTag("tank", "m", null, null, "Bad_NodeIdUnknown"));

        assertThat(rig.alerts("link-warning"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains("\"tank\": Bad_NodeIdUnknown");
    }

    @Test
    void anAdvisorySiteIsWarnedOfASinkThatWouldFail() {
        rig = Rig.town(Samples.SITE).read(400).solve();

        SiteStatus status =
                report(LinkRole.SINK, true, false, "", new LinkTag("pump", "m3/h", 0.0, 200.0, "Bad_NotWritable"));

        assertThat(status.getControl()).isEqualTo(Control.ADVISING);
        assertThat(codes(status)).containsExactly("link-down");
    }

    @Test
    void aWrongProducerCannotGrowTheState() {
        for (int link = 0; link < 80; link++) {
            rig.send(new LinkReport(
                    "town",
                    link + "x".repeat(5_000),
                    LinkRole.SOURCE,
                    rig.wall,
                    -1,
                    true,
                    false,
                    "y".repeat(5_000),
                    List.of()));
        }

        assertThat(rig.at(0.05).tick().status().getLinks())
                .hasSize(50)
                .allSatisfy(
                        link -> assertThat(link.getLink() + link.getProblem()).hasSizeLessThan(800));
    }
}
