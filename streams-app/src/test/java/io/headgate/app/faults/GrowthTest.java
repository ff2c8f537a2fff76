package io.headgate.app.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.site.Site;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.stream.StoredFormat;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("slow")
class GrowthTest {
    static List<String> kinds() {
        return Kinds.withExamples();
    }

    /** A controller holds nothing but its state, so this bounds its memory too. */
    @ParameterizedTest
    @MethodSource("kinds")
    void theStateStopsGrowing(String kind) {
        String text = Scale.smallSite(kind).replaceAll("minRunFlow: \\d+", "minFlow: 0");
        Site site = Kinds.ALL.read(kind, text);
        Plant plant = site.simulate(1);
        Rig rig = new Rig(new SiteDefinition(site.settings().id(), text, kind, SiteClock.WALL));
        int days = Scale.of(36, 365);
        int cycles = 24 * 60 / site.settings().cycleMinutes();
        int[] largest = new int[2];
        for (int day = 0; day < days; day++) {
            for (int cycle = 0; cycle < cycles; cycle++) {
                rig.outputs.clear();
                assertThat(rig.cycle(plant, 1 + 24 * day + 24.0 * cycle / cycles, record -> record)
                                .all(SetPoint.class))
                        .isNotEmpty();
            }
            // Enough orders that a site's memory of old ones fills in the first half.
            for (int order = 0; order < 80 && !site.explainer().orderAssets().isEmpty(); order++) {
                rig.send(new OrderRequest(
                        site.settings().id(),
                        day + "/" + order,
                        0,
                        OrderAction.CANCEL,
                        rig.wall,
                        "",
                        null,
                        0.0,
                        0.0,
                        "",
                        null,
                        null));
            }
            int half = 2 * day / days;
            largest[half] = Math.max(
                    largest[half],
                    rig.state.entrySet().stream()
                            .mapToInt(part -> part.getKey().length() + StoredFormat.encode(part.getValue()).length)
                            .sum());
        }

        System.out.printf("%s: at most %d and %d bytes in the halves of %d days%n", kind, largest[0], largest[1], days);
        assertThat(largest[1]).isLessThan(largest[0] * 5 / 4);
    }
}
