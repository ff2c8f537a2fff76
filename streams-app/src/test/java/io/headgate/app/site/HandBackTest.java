package io.headgate.app.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.faults.Scale;
import io.headgate.app.site.plant.Plant;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Control;
import io.headgate.schemas.Mode;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Who has the plant when data and plans run out. */
class HandBackTest {
    private static final String UNDECLARED = Samples.SITE.replace(", safeFlow: 55", "") + "mode: automatic\n";

    static List<String> kinds() {
        return Kinds.withExamples();
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void aSiteThatNeverHadAReadingWritesNothingUntilItHasDataAndAPlan(String kind) {
        String text = Scale.smallSite(kind).replaceAll("(?m),? *\\bsafe(Flow)?: [\\d.]+", "");
        Site site = Kinds.ALL.read("site", text);
        Rig rig = new Rig(new SiteDefinition(site.settings().id(), text, "site", SiteClock.WALL));
        Plant plant = site.simulate(1);
        double hours = site.settings().cycleMinutes() / 60.0;

        for (int cycle = 1; cycle <= 3; cycle++) {
            rig.cycle(plant, cycle * hours, record -> record instanceof SensorReading ? null : record);
        }

        assertThat(rig.all(SetPoint.class)).extracting(SetPoint::getMode).containsOnly(Mode.ADVISORY);
        assertThat(rig.status().getControl()).isEqualTo(Control.HANDED_BACK);
        assertThat(rig.alerts("fallback"))
                .last()
                .extracting(Alert::getMessage)
                .asString()
                .startsWith("Handed back to the PLC");

        rig.cycle(plant, 4 * hours, record -> record).cycle(plant, 5 * hours, record -> record);

        assertThat(rig.last(SetPoint.class).getMode()).isEqualTo(Mode.AUTOMATIC);
        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.SOLVER);
    }

    @Test
    void aDeclaredSafeValueIsStillWrittenAlsoWhenItIsZero() {
        Rig rig = Rig.town(UNDECLARED.replace("kwhPerM3: 0.5", "kwhPerM3: 0.5, safeFlow: 0"))
                .at(0.1)
                .tick();

        assertThat(rig.last(SetPoint.class))
                .extracting(SetPoint::getMode, SetPoint::getOrigin, SetPoint::getValue)
                .containsExactly(Mode.AUTOMATIC, Origin.FALLBACK, 0.0);
    }

    @Test
    void aBlindSiteFollowsItsPlanOnlyWhileTheTankIsSureToKeepHalfItsReserve() {
        Rig rig = Rig.town(UNDECLARED).read(600).solve();
        List<Mode> modes = new ArrayList<>();
        for (int hour = 1; hour <= 30; hour++) {
            modes.add(rig.at(hour + 0.02).tick().solveAll().last(SetPoint.class).getMode());
        }

        int handedBack = modes.indexOf(Mode.ADVISORY);
        assertThat(handedBack).isBetween(4, 23);
        assertThat(modes.subList(handedBack, 30)).containsOnly(Mode.ADVISORY);

        rig.at(30.5).read(400);
        assertThat(rig.last(SetPoint.class).getMode()).as("good data alone").isEqualTo(Mode.ADVISORY);
        assertThat(rig.solve().last(SetPoint.class).getMode()).isEqualTo(Mode.AUTOMATIC);
    }

    @Test
    void anOverrideStillHoldsWhileTheSiteHasNoData() {
        Rig rig = Rig.town(UNDECLARED).at(0.1).tick();

        rig.send(Samples.command("town", CommandAction.OVERRIDE)
                .setAsset("pump")
                .setValue(80.0)
                .setUntil(Rig.hour(3))
                .build());

        assertThat(rig.last(SetPoint.class))
                .extracting(SetPoint::getMode, SetPoint::getOrigin, SetPoint::getValue)
                .containsExactly(Mode.AUTOMATIC, Origin.OPERATOR, 80.0);
    }
}
