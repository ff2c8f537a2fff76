package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConnectorCheckTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "MqttSink, pumpe, m3/h, 200, 'no actuator \"pumpe\"'",
        "OpcUaSink, pump, L/s, 200, 'the sink expects \"L/s\"'",
        "OpcUaSink, pump, m3/h, 150, 'the sink writes only 0 to 150'",
        "MqttSource, tnak, m, 1, 'no tag \"tnak\"'",
        "MqttSource, tank, kW, 1, 'cannot be in \"kW\"'"
    })
    void aConnectorThatDoesNotFitItsSiteIsRefusedBeforeAnythingStarts(
            String type, String tag, String unit, String most, String fault) throws IOException {
        Path site = Files.writeString(folder.resolve("town.yaml"), Samples.SITE);
        Path connector = Files.writeString(folder.resolve("plant.properties"), """
                name=plant
                connector.class=io.headgate.connectors.%s
                site=town
                tag.NAME.address=a
                tag.NAME.unit=%s
                tag.NAME.min=0
                tag.NAME.max=%s
                """.formatted(type, unit, most)
                .replace("NAME", tag));

        var run = Cli.run(
                "run",
                site.toString(),
                "--connector",
                connector.toString(),
                "--data",
                folder.resolve("data").toString());

        assertThat(run.err()).contains("plant.properties", "does not fit the site \"town\"", fault);
        assertThat(folder.resolve("data")).doesNotExist();
    }
}
