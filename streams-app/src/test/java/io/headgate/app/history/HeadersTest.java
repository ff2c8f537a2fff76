package io.headgate.app.history;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeadersTest extends ImportedFiles {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "TOA5,Ford,CR300,7,Std,CPU:ford,9,Ten\nTIMESTAMP,tank,pump\nTS,m,L/s\n,Smp,Avg\n",
                "Tag,tank,pump\nDescription,Hill tank,Well pump\nUnits,m,L/s\n",
                "Report,for,the,whole,month\ntime,tank [m],pump [L/s]\n",
                "Channel,1,2,3\nScale,1.0,2.0,3.0\ntime,tank [m],pump [L/s]\nEnd of header\n",
                "# Logger 7\n# time,tank [m],pump [L/s]\n",
                "#Station,12\n#Timestamp,\"tank, m\",\"pump, L/s (LGR S/N: 5)\"\n",
                "Tag,tank,pump\nUnits,m,L/s\nTime,Value,Value\n"
            })
    void namesAndUnitsAreFoundAmongSeveralLines(String header) {
        assertThat(read(header + "2026-05-20 10:00,3.5,12\n", "--zone=UTC", "--strict"))
                .containsExactly("tank 05-20T10:00 3.5 m", "pump 05-20T10:00 12.0 L/s");
    }

    @Test
    void aRowOfGroupsCompletesNamesThatRepeat() {
        assertThat(read(",east,,west,\nTime,level,flow,level,flow\n,m,L/s,m,L/s\n2026-05-20T10:00Z,1,2,3,\n"))
                .containsExactly(
                        "east level 05-20T10:00 1.0 m",
                        "east flow 05-20T10:00 2.0 L/s",
                        "west level 05-20T10:00 3.0 m");
    }

    @Test
    void aFileMayHaveNoHeader() {
        assertThat(read(
                        "2026-05-20T10:00Z,11:00,North,0.2\n2026-05-20T10:30Z,11:30,North,0.3\n",
                        "--as=prices",
                        "--unit=GBP/kWh",
                        "--column=column 4=grid"))
                .containsExactly("grid 05-20T10:00/30 [0.2,0.3] GBP/kWh");
        assertThat(read("2026-05-20T10:00Z,a,1,Good\n2026-05-20T10:00Z,b,2,Bad\n", "--unit=m"))
                .containsExactly("a 05-20T10:00 1.0 m", "b 05-20T10:00 2.0 m BAD");
    }

    @Test
    void aRowNumberIsNoSeries() {
        assertThat(read("#,time,RECORD,tank\n1,2026-05-20T10:00Z,40,3\n", "--unit=m"))
                .containsExactly("tank 05-20T10:00 3.0 m");
    }

    @Test
    void aBarInANameIsNoSeparator() {
        assertThat(read("time,area,price [EUR/MWh]\n2026-05-20T10:00Z,A|B,5\n2026-05-20T11:00Z,A|B,6\n", "--as=prices"))
                .containsExactly("price 05-20T10:00/60 [5.0,6.0] EUR/MWh");
    }

    @Test
    void aSecondTableIsNotReadUnderTheFirstOnesNames() {
        assertThat(refusal("time,a [m]\n2026-05-20T10:00Z,1\n2026-05-20T11:00Z,1\ntime,b [m]\n2026-05-20T12:00Z,2\n"))
                .contains("data.csv:4", "second table");
    }

    @Test
    void hoursMayRunAcrossTheColumns() {
        assertThat(read(
                        "Market;Issued 19/05/2026 - 13:00;20/05/2026\n;1;2;3\nsouth (EUR/MWh);5,5;6,5;7,5\n",
                        "--as=prices",
                        "--zone=UTC"))
                .containsExactly("south 05-20T00:00/60 [5.5,6.5,7.5] EUR/MWh");
        assertThat(read(
                        "Date,00:00,00:30,01:00,Total\n2026-05-20,1,2,3,6\n",
                        "--as=demand",
                        "--zone=UTC",
                        "--unit=L/s"))
                .containsExactly("value 05-20T00:00/30 [1.0,2.0,3.0] L/s");
        assertThat(refusal(";1;2;3\nsouth (EUR/MWh);5;6;7\n", "--zone=UTC")).contains("no date");
    }

    @Test
    void seriesThatAreNamedByNumbersAreNoHours() {
        assertThat(read("date,1,2,3\n2026-05-20,4,,\n", "--zone=UTC", "--unit=m"))
                .containsExactly("1 05-20T00:00 4.0 m");
    }
}
