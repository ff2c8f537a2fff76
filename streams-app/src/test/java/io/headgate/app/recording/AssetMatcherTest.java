package io.headgate.app.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.Kinds;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssetMatcherTest {
    private static final AssetMatcher MATCHER = new AssetMatcher(Kinds.ALL.read("site", """
            id: town
            kind: network
            sources: [well]
            tanks:
              - {id: tank-T1, maxVolume: 100, area: 10}
              - {id: tank-T10, maxVolume: 100, area: 10}
              - {id: tank-2, maxVolume: 100, area: 10}
              - {id: hill-tank, maxVolume: 100, area: 10, tag: LT-204}
            links:
              - {id: pump-PU1, from: well, to: tank-T1, maxFlow: 10, onOff: {}}
              - {id: pump-PUMP_3, from: well, to: tank-T10, maxFlow: 10}
              - {id: pump-2, from: well, to: tank-2, maxFlow: 10}
              - {id: pipe-2, from: well, to: hill-tank, maxFlow: 10}
            demands:
              - {id: demand-tank-T1, node: tank-T1}
              - {id: harbour, node: tank-2}
            """));

    private static Channel channel(String name, String unit) {
        return new Channel(name, unit, "export.csv:2", unit.isEmpty());
    }

    private static AssetMatcher.Matching match(Channel... channels) {
        return MATCHER.match(List.of(channels), doubt -> {
            throw doubt;
        });
    }

    private static List<String> tags(Channel... channels) {
        return match(channels).used().stream()
                .map(match -> match.sensor().tag())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "L_T1, m, tank-T1",
        "T1, m, tank-T1",
        "T01_Level, ft, tank-T1",
        "L_T10, m, tank-T10",
        "NORTH.T1.LEVEL.PV, m, tank-T1",
        "Tank 2 level, m, tank-2",
        "HillTankLevel, m, LT-204",
        "hill-tank, m3, LT-204",
        "F_PU1, L/s, pump-PU1",
        "S_PU1, '', pump-PU1",
        "PU1 total, m3, pump-PU1",
        "PU1_kW, kW, pump-PU1.power",
        "PU1 energy, kWh, pump-PU1.power",
        "PUMP_3, m3/h, pump-PUMP_3",
        "Pump 2 flow, m3/h, pump-2",
        "D_T1, L/s, demand-tank-T1",
        "Harbour flow, L/s, harbour"
    })
    void aSeriesFindsItsAsset(String name, String unit, String tag) {
        assertThat(tags(channel(name, unit))).containsExactly(tag);
    }

    @ParameterizedTest
    @CsvSource({
        "P_T1, m",
        "T1_level_SP, m",
        "T1 chlorine, mg/L",
        "P_J2, m",
        "T1 inlet flow, L/s",
        "L_T11, m",
        "PU1 fault, ''",
        "L_T1_2, m",
        "P_PU1, m"
    })
    void anotherSignalOfAnAssetIsLeftAlone(String name, String unit) {
        assertThat(tags(channel(name, unit))).isEmpty();
    }

    @Test
    void aFlowBeatsAStatusWhichIsStillSaidToBelong() {
        AssetMatcher.Matching matching = match(channel("S_PU1", ""), channel("F_PU1", "L/s"));

        assertThat(matching.used())
                .extracting(AssetMatcher.Match::inWords)
                .containsExactly("\"F_PU1\" is the flow of \"pump-PU1\"");
        assertThat(matching.spare())
                .extracting(AssetMatcher.Match::inWords)
                .containsExactly("\"S_PU1\" is the run status of \"pump-PU1\"");
    }

    @Test
    void whatIsInDoubtIsAskedWithTheOptionThatSettlesIt() {
        assertThatThrownBy(() -> tags(channel("F_2", "L/s")))
                .hasMessageContainingAll("\"pump-2\"", "\"pipe-2\"", "--column");
        assertThatThrownBy(() -> tags(channel("L_T1", "m"), channel("T1 level", "m")))
                .hasMessageContainingAll("\"L_T1\"", "\"T1 level\"", "--column");
        assertThatThrownBy(() -> tags(channel("T1 overflow", "m")))
                .hasMessageContainingAll("export.csv:2", "--column \"T1 overflow=tank-T1\"");
        assertThatThrownBy(() -> tags(new Channel("L_T1", "", "export.csv:2", false)))
                .hasMessageContainingAll("has no unit", "--unit");
    }
}
