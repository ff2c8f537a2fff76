package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.Kinds;
import io.headgate.app.Outside;
import io.headgate.app.Samples;
import io.headgate.app.input.BadInputException;
import io.headgate.app.site.Site;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NetworkFileTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            safetyVolume: 200 | safetyVolume: 1200        | 5: tank "tank" has safetyVolume 1200 above maxVolume 1000 | Lower safetyVolume
            safetyVolume      | safteyVolume              | 5: unknown key "safteyVolume"              | Did you mean "safetyVolume"?
            kind:             | knid:                     | 2: unknown key "knid"                      | Did you mean "kind"?
            network           | netwrok                   | 2: kind cannot be "netwrok"                | Did you mean "network"?
            maxVolume: 1000   | maxVolume: 100            | 5: tank "tank" has maxVolume 100, not above | junction
            maxVolume: 1000,  | ``                        | 5: an entry of tanks lacks "maxVolume"     | Add it
            maxFlow: 200      | maxFlow: 200 m3/h         | 7: maxFlow is "200 m3/h"                   | no unit
            maxFlow: 200      | maxFlow: .nan             | 7: maxFlow is ".nan"                       | Write it like
            to: tank          | to: tnak                  | 7: link "pump" ends at "tnak"              | Did you mean "tank"?
            node: tank        | node: well                | 9: demand "homes" draws from "well"        | Use one of: tank
            safeFlow: 55      | safeFlow: 555             | 7: safeFlow is 555                         | from 0 to 200
            [well]            | [well, tank]              | 3: the id "tank" is used twice             | Rename
            id: homes         | id: pump                  | 9: the tag "pump" belongs to another asset | its own
            kind: network     | kind: network\\nid: again  | 3: the key "id" appears twice              | Keep one
            kind: network     | kind: network\\ntimeZone: Europe/Madird | 3: there is no time zone       | "Europe/Madrid"
            kind: network     | kind: network\\nplanning: {horizonSteps: 0} | 3: horizonSteps is 0       | from 1 to 1000
            kind: network     | kind: network\\noperation: {deadlineSeconds: 3600} | 3: graceSeconds and deadlineSeconds | Shorten
            area: 100         | levelCurve: [[1, 5], [0, 9]] | 5: point 2 of levelCurve                | bottom up
            `  - {id: pump`   | \\t- {id: pump             | 7: this is not valid YAML                  | spaces, not tabs
            """)
    void aWrongSiteFileGetsItsLineTheCauseAndTheRemedy(String right, String wrong, String lineAndCause, String remedy) {
        String text = Samples.SITE.replace(right, wrong.translateEscapes());

        assertThatThrownBy(() -> Kinds.ALL.read("north.yaml", text))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("north.yaml:" + lineAndCause)
                .satisfies(error ->
                        assertThat(error.getMessage().lines().toList().get(1)).contains(remedy));
    }

    @Test
    void aDemandThatNoSourceReachesIsPointedOut() {
        Site site = Kinds.ALL.read("north.yaml", Samples.SITE.replace("from: well, to: tank", "from: tank, to: well"));

        assertThat(site.describe()).contains("No source can reach \"tank\", where demand \"homes\" draws.");
    }

    @Test
    void damagedSiteFilesGiveOnlyClearErrors() throws IOException {
        String good =
                Files.readString(Outside.ROOT.resolve("examples/network.yaml")).replaceAll("#.*", "");
        String[] insertions = {
            "", "-", "[", "{", ": ", "\n", "*a", "&a ", "1e999", "\"", "? ", "!!x ", "9999999999", "\\", "\0"
        };
        Random random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 3_000; trial++) {
            int at = random.nextInt(good.length() - 10);
            try {
                Kinds.ALL.read(
                        "fuzz.yaml",
                        good.substring(0, at)
                                + insertions[random.nextInt(insertions.length)]
                                + good.substring(at + random.nextInt(10)));
            } catch (BadInputException e) {
                assertThat(e.getMessage()).matches("fuzz.yaml:\\d+: .+\n.+");
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(1_500);
    }
}
