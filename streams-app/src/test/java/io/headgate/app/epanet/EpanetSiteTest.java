package io.headgate.app.epanet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.headgate.app.Samples;
import io.headgate.app.cli.Cli;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EpanetSiteTest {

    @TempDir
    private Path folder;

    private Cli init(String text, String... options) throws IOException {
        Path model = Files.write(folder.resolve("model.inp"), text.getBytes(ISO_8859_1));
        return Cli.run(Stream.concat(Stream.of("init", "--epanet", model), Stream.of(options))
                .toArray());
    }

    @Test
    void shortLinesALatinTitleAndNoUnitsReadAsGallonsAndFeet() throws IOException {
        Node site = Documents.parse("site", init(Samples.EPANET).out());

        assertThat(site.get("tanks").items().get(0).get("maxVolume").number())
                .isCloseTo(Math.PI * 100 * 10 * 0.0283168, withinPercentage(0.01));
        assertThat(site.get("links").items().get(0).get("maxFlow").number()).isCloseTo(113.562, within(0.001));
        assertThat(site.get("demands").items().get(0).get("profile").numbers())
                .hasSize(24)
                .startsWith(45.4249, 45.4249, 90.8499);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.5", "30 MIN", "0:30:00", "1800 seconds ; a comment"})
    void everySpellingOfAStepIsTheSame(String step) throws IOException {
        assertThat(init(Samples.EPANET.replace("0:30", step).replace("\n", "\r\n"))
                        .out())
                .isNotEmpty()
                .isEqualTo(init(Samples.EPANET).out());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            100 day  | 100 night | model.inp:5: there is no pattern "night"
            q t b    | q t z     | model.inp:12: there is no node "z"
            0 10 20  | 0 1,5 20  | model.inp:9: column 5 is "1,5"
            """)
    void aFaultIsNamedWithItsLine(String right, String wrong, String message) throws IOException {
        assertThat(init(Samples.EPANET.replace(right, wrong)).err()).contains(message);
    }

    @Test
    void aPumpInsideTheOnlyZoneLeavesTheFlowModelNothingToDecide() throws IOException {
        String bypassed = Samples.EPANET.replace("p a t", "p r t").replace("q t b 100", "q t a 100");

        assertThat(init(bypassed, "--flows-only").err()).contains("there is nothing to decide");
        assertThat(init(bypassed).out()).contains("pump-u");
    }
}
