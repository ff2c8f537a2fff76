package io.headgate.app.network;

import static io.headgate.app.network.ModelledTown.SITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.SmallTown;
import io.headgate.schemas.Alert;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each plant differs from its site's model in one known way. */
class ModelLearningTest {
    private static final String QUICK_SITE =
            SITE.replace("simulations: 150", "simulations: 40") + "planning: {horizonSteps: 8}\n";

    private static ModelledTown afterADay(String mode, String plant) {
        ModelledTown town = new ModelledTown(QUICK_SITE.replace("automatic", mode), plant).run(24);
        assertThat(town.rig.faults).isEmpty();
        assertThat(town.rig.alerts("model-untrusted")).isEmpty();
        return town;
    }

    private static double vigour(ModelledTown town) {
        return town.inputs().get("corrections").get("vigour").get("pump-lift").number();
    }

    @ParameterizedTest
    @ValueSource(strings = {"automatic", "advisory"})
    void rougherPipesAreLearnt(String mode) {
        ModelledTown town = afterADay(mode, SmallTown.MODEL.replace("0 120", "0 100"));
        assertThat(town.indicator("friction_factor")).isCloseTo(Math.pow(120.0 / 100, 1.852), within(0.08));
        assertThat(town.indicator("pressure_error")).isBetween(0.01, 1.0);
        assertThat(vigour(town)).isCloseTo(1, within(0.01));
    }

    /** By the affinity laws, this curve is the model's at 95% of its speed. */
    @ParameterizedTest
    @ValueSource(strings = {"automatic", "advisory"})
    void aWeakerPumpIsLearnt(String mode) {
        ModelledTown town = afterADay(mode, SmallTown.MODEL.replace("large 45 62", "large 42.75 55.955"));
        assertThat(vigour(town)).isCloseTo(0.95, within(0.01));
        assertThat(town.indicator("friction_factor")).isCloseTo(1, within(0.1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"automatic", "advisory"})
    void aHigherDemandIsLearnt(String mode) {
        ModelledTown town = afterADay(mode, SmallTown.MODEL.replace("10 day", "12 day"));
        List<double[]> scales = Stream.generate(() ->
                        town.run(1).inputs().get("demandScales").get("out").numbers())
                .limit(4)
                .toList();
        assertThat(scales.stream().mapToDouble(steps -> steps[0]).average().orElseThrow())
                .isCloseTo(1.2, within(0.06));
        // After one day, a part of the excess is still taken to pass.
        assertThat(scales).allSatisfy(steps -> assertThat(steps[7]).isBetween(1.08, 1.2));
        assertThat(town.indicator("friction_factor")).isCloseTo(1, within(0.1));
    }

    @Test
    void aMainThatIsNearlyShutMakesTheModelUntrusted() {
        ModelledTown town =
                new ModelledTown(QUICK_SITE, SmallTown.MODEL.replace("1000 200 120", "1000 80 120")).run(12);
        assertThat(town.rig.alerts("model-untrusted"))
                .first()
                .extracting(Alert::getMessage)
                .asString()
                .contains("no longer explains the readings");
    }
}
