package io.headgate.app.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.Outside;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.kafka.Json;
import io.headgate.schemas.ActuatorStatus;
import io.headgate.schemas.InputUsed;
import io.headgate.schemas.QuantityStatus;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What the pages lead with, and the units and limits that they need from a site. */
class HeadlineTest {
    private final Rig rig = Rig.town(Samples.SITE).read(500).tick().solveAll();

    @Test
    void theTankWithTheLeastShareOfItsRangeLeftIsNearest() throws IOException {
        JsonNode near = nearest(
                quantity("small", "volume", 0.0, 100.0, 20.0),
                quantity("large", "volume", 1_000.0, 11_000.0, 10_000.0),
                quantity("unread", "volume", 0.0, 100.0, null),
                quantity("outlet", "quality:nitrate", null, 50.0, 49.0));

        assertThat(near.at("/quantity/asset").asText()).isEqualTo("large");
        assertThat(near.get("upper").asBoolean()).isTrue();
        assertThat(near.get("room").asDouble()).isEqualTo(0.1);
    }

    @Test
    void aQuantityBeyondItsOnlyLimitHasLessThanNoRoom() throws IOException {
        assertThat(nearest(quantity("filtered", "output", null, 0.5, 0.75))
                        .get("room")
                        .asDouble())
                .isEqualTo(-0.5);
        assertThat(nearest(quantity("free", "output", null, null, 1.0)).isNull())
                .isTrue();
    }

    @Test
    void theNextChangeIsTheSchedulesFirstClearOneAndAFallbackHasNone() throws IOException {
        List<Double> flows = rig.last(Schedule.class).getSeries().stream()
                .filter(series -> series.getAsset().equals("pump"))
                .findFirst()
                .orElseThrow()
                .getMean();
        double slight = 0.02 * flows.stream().reduce(0.0, Math::max);
        int step = IntStream.range(1, flows.size())
                .filter(k -> Math.abs(flows.get(k) - flows.get(0)) > slight)
                .findFirst()
                .orElseThrow();
        ActuatorStatus pump = rig.status().getActuators().get(0);

        assertThat(pump.getNextAt()).isEqualTo(Rig.hour(step));
        assertThat(pump.getNextValue()).isEqualTo(flows.get(step));
        assertThat(headline(rig.status()).at("/nextChange/asset").asText()).isEqualTo("pump");

        rig.at(4).tick().at(4.1).tick();
        assertThat(rig.status().getFallbackReason()).isNotNull();
        assertThat(headline(rig.status()).get("nextChange").isNull()).isTrue();
    }

    @Test
    void everyInputOfADecisionHasItsUnit() {
        assertThat(rig.last(Schedule.class).getInputs())
                .extracting(InputUsed::getName, InputUsed::getUnit)
                .containsExactlyInAnyOrder(tuple("tank", "m3"), tuple("homes", "m3/h"), tuple("grid", "currency/kWh"));
    }

    @Test
    void aProcessOutputHasTheLimitsThatItsPlainConstraintsGive() throws IOException {
        String text = Files.readString(Outside.ROOT.resolve("examples/process.yaml"))
                .replace(
                        "- filtered <= 0.15", "- 1e-2 <= filtered\n      - washes <= 2*rate\n      - filtered <= 0.15");

        assertThat(new Rig(Samples.site("riverside-works", text, SiteClock.WALL))
                        .status()
                        .getQuantities())
                .extracting(QuantityStatus::getAsset, QuantityStatus::getMin, QuantityStatus::getMax)
                .contains(tuple("filtered", 0.01, 0.15), tuple("washes", null, null));
    }

    private static QuantityStatus quantity(String asset, String name, Double min, Double max, Double value) {
        return new QuantityStatus(asset, name, "", min, max, null, value, Rig.START);
    }

    private JsonNode nearest(QuantityStatus... quantities) throws IOException {
        return headline(SiteStatus.newBuilder(rig.status())
                        .setQuantities(List.of(quantities))
                        .build())
                .get("nearestLimit");
    }

    private static JsonNode headline(SiteStatus status) throws IOException {
        return new ObjectMapper().readTree(Json.text(Headline.of(status, null)));
    }
}
