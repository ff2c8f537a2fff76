package io.headgate.app.cistern;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.LiveCluster;
import io.headgate.app.Outside;
import io.headgate.app.Rig;
import io.headgate.app.backtest.Backtest;
import io.headgate.app.backtest.Contender;
import io.headgate.app.backtest.Outcome;
import io.headgate.app.backtest.Period;
import io.headgate.app.backtest.Report;
import io.headgate.app.console.Console;
import io.headgate.app.recording.Histories;
import io.headgate.app.simulation.Simulator;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKinds;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A kind that is one package and one line runs everywhere that the five do. */
@Timeout(240)
class SixthKindIT {
    private static final SiteKinds KINDS = Kinds.ALL.with(new CisternKind());
    private static final Site SITE = KINDS.read("garden.yaml", CisternKind.FILE);
    private static final Period PERIOD = new Period(Rig.START, Rig.hour(8));

    @TempDir
    private Path folder;

    @Test
    void itRunsInABacktest() throws IOException {
        Backtest backtest = new Backtest(KINDS, Histories.none(SITE, folder), PERIOD, false, Optional.empty());

        Backtest.Result result =
                backtest.run(List.of(Contender.of("site", CisternKind.FILE, SITE)), setPoint -> {}, line -> {});

        // Eight hours draw 32 m³, and 30 more take it from a fifth to a half.
        assertThat(result.controllers())
                .singleElement()
                .extracting(Outcome::steps, Outcome::cost, Outcome::fallbacks)
                .containsExactly(8L, 62.0, 0L);
        assertThat(Report.html(result)).contains("Water (m3)");
    }

    @Test
    void itRunsLiveAndTheConsoleDrawsItsUsualCharts() throws Exception {
        SiteDefinition definition = new SiteDefinition("garden", CisternKind.FILE, "garden.yaml", SiteClock.DATA);
        try (LiveCluster live = new LiveCluster(folder.resolve("data"), KINDS, Map.of());
                Console console = new Console(new Console.Options("127.0.0.1", 0, Optional.empty(), List.of()));
                Simulator simulator = new Simulator(
                        live.cluster,
                        List.of(new Simulator.Subject(definition, SITE, SITE.simulate(1))),
                        PERIOD.from(),
                        PERIOD.to(),
                        Double.POSITIVE_INFINITY,
                        output -> {})) {
            console.serve(live.cluster, live.pipeline::health);
            while (simulator.advance()) {
                live.pipeline.requireAlive();
            }

            assertThat(live.await(SetPoint.class, "garden", 9))
                    .extracting(SetPoint::getValue)
                    .containsExactly(10.0, 10.0, 10.0, 10.0, 10.0, 4.0, 4.0, 4.0, 4.0);
            Outside.need(Outside.succeeds("chromium", "--version"), "chromium is absent");
            assertThat(Outside.node("charts.mjs", console.url(), "garden").lines())
                    .containsExactly("store: content (m³)", "Set-points (m³/h)");
        }
    }
}
