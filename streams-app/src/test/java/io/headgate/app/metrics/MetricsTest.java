package io.headgate.app.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Http;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.schemas.AvroTypes;
import io.headgate.schemas.Control;
import io.headgate.schemas.LinkStatus;
import io.headgate.schemas.Mode;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteStatus;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MetricsTest {
    private final Metrics metrics = new Metrics("127.0.0.1", 0);

    @AfterEach
    void stop() {
        metrics.close();
    }

    @Test
    void oneStateOfControlIsOneAndEachLinkHasItsRole() throws Exception {
        metrics.published(status(Control.IN_CONTROL, link("old", true, true)));
        metrics.published(status(Control.LINK_DOWN, link("plc", true, false), link("scada", false, true)));

        assertThat(series("headgate_site_control"))
                .contains(
                        "headgate_site_control{site=\"town\",state=\"link_down\"} 1.0",
                        "headgate_site_control{site=\"town\",state=\"in_control\"} 0.0",
                        "headgate_site_control{site=\"town\",state=\"handed_back\"} 0.0")
                .filteredOn(line -> line.endsWith(" 1.0"))
                .hasSize(1);
        assertThat(series("headgate_link_up"))
                .containsExactly(
                        "headgate_link_up{link=\"plc\",role=\"sink\",site=\"town\"} 0.0",
                        "headgate_link_up{link=\"scada\",role=\"source\",site=\"town\"} 1.0");

        metrics.released("town");

        assertThat(Http.get(metrics.url()).body()).doesNotContain("town");
    }

    @Test
    void deadLettersAreCountedFromZero() throws Exception {
        metrics.startDeadLetterCounts(
                new Cluster(ClusterSettings.of(Map.of(ClusterSettings.REGISTRY, metrics.url()), Map.of())));

        assertThat(series("headgate_dead_letters_total"))
                .contains("headgate_dead_letters_total{topic=\"headgate.sensor-readings\"} 0.0");
    }

    private List<String> series(String name) throws Exception {
        return Http.get(metrics.url())
                .body()
                .lines()
                .filter(line -> line.startsWith(name + "{"))
                .toList();
    }

    private static LinkStatus link(String name, boolean sink, boolean up) {
        return new LinkStatus(name, sink, up, Instant.EPOCH, "");
    }

    private static SiteStatus status(Control control, LinkStatus... links) {
        AvroTypes.trust();
        return SiteStatus.newBuilder()
                .setSite("town")
                .setKind("network")
                .setTime(Instant.EPOCH)
                .setClock(SiteClock.WALL)
                .setTimeZone("UTC")
                .setSummary("")
                .setMode(Mode.AUTOMATIC)
                .setDecisionId(0)
                .setActuators(List.of())
                .setQuantities(List.of())
                .setAlerts(List.of())
                .setOrderAssets(List.of())
                .setControl(control)
                .setLinks(List.of(links))
                .build();
    }
}
