package io.headgate.app.epanet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.Outside;
import io.headgate.app.cli.Cli;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Replays what {@code schedule --out} writes in the real EPANET engine. */
@Tag("slow")
class ScheduleReplayIT {
    /** The proven optimum of any-town on the hourly grid, with three starts a pump. */
    private static final double ANY_TOWN_RECORD = 3_575.54;

    @TempDir
    private Path folder;

    private JsonNode replay(String name, String options) throws Exception {
        Path model = Outside.shared("data/epanet/" + name);
        Path copy = folder.resolve(name);
        Outside.nodeCommand("epanet-day.mjs");
        JsonNode ours = Cli.run(Stream.concat(
                                Stream.of("schedule", model, "--max-starts", 3, "--json", "--out", copy),
                                Stream.of(options.split(" ")))
                        .toArray())
                .json()
                .get(0);
        assertThat(ours.get("feasible").asBoolean()).as("%s", ours).isTrue();
        JsonNode theirs = new ObjectMapper().readTree(Outside.node("epanet-day.mjs", copy));
        assertThat(theirs.get("warnings")).as("%s", theirs).isEmpty();
        assertThat(theirs.get("soundSeconds").asInt()).isGreaterThan(HydraulicModel.DAY);
        assertThat(theirs.get("kwh").asDouble()).isCloseTo(ours.get("kwh").asDouble(), withinPercentage(0.05));
        for (HydraulicNode.Tank tank : EpanetModel.read(model).hydraulics().tanks()) {
            JsonNode heads = theirs.get("heads").get(tank.id());
            assertThat(heads.get(24).asDouble())
                    .as(tank.id())
                    .isGreaterThanOrEqualTo(heads.get(0).asDouble());
        }
        theirs.get("starts").forEach(starts -> assertThat(starts.asInt()).isLessThanOrEqualTo(3));
        return theirs;
    }

    @Test
    void anyTownOnTheHourlyGridMeetsTheRecord() throws Exception {
        JsonNode day = replay(
                "any-town.inp",
                "--step-minutes 60 --min-pressure 55=42 --min-pressure 90=51 --min-pressure 170=30 --simulations 30000");
        assertThat(day.get("cost").asDouble() / 100).isCloseTo(ANY_TOWN_RECORD, withinPercentage(0.2));
        Map.of("55", 42.0, "90", 51.0, "170", 30.0)
                .forEach((node, least) -> assertThat(
                                day.get("leastPressures").get(node).asDouble())
                        .isGreaterThanOrEqualTo(least));
    }

    @ParameterizedTest
    @ValueSource(strings = {"Net3.inp", "van_zyl.inp"})
    void noTankEndsLowerWithFreeSwitchTimes(String name) throws Exception {
        replay(name, "--simulations 3000");
    }
}
