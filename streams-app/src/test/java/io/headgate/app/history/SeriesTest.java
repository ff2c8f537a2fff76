package io.headgate.app.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.cli.Cli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SeriesTest extends ImportedFiles {
    private static final String NODES = """
            time,node id,node name,price [EUR/MWh]
            2026-05-20T10:00Z,7,OAK,1
            2026-05-20T11:00Z,7,OAK,2
            2026-05-20T10:00Z,8,ELM,3
            2026-05-20T11:00Z,8,ELM,4
            """;
    private static final String TANK = "time,tank [m]\n2026-05-20T10:00Z,1\n2026-05-20T11:00Z,2\n";

    @Test
    void tagsValuesAndValiditiesHaveOtherNames() {
        assertThat(read("""
                VarName;TimeString;VarValue;Validity;Time_ms
                hill;20.05.2026 10:00:00;2,5;1;46162416666,6667
                well;20.05.2026 10:00:00;0;0;46162416666,6667
                $RT_DIS$;20.05.2026 10:01:00;0;2;46162417361,1111
                """, "--zone=UTC", "--unit=m", "--strict"))
                .containsExactly("hill 05-20T10:00 2.5 m", "well 05-20T10:00 0.0 m BAD");
    }

    @Test
    void influxSeriesAreNamedByTheirTagsAndField() {
        String header =
                "#datatype,string,long,dateTime,dateTime,double,string,string,string\n,result,table,_start,_time,_value,_field,_measurement,tank\n";
        assertThat(read(
                        header + ",,0,2026-05-01T00:00Z,2026-05-20T10:00Z,1,level,plant,hill\n\n" + header
                                + ",,1,2026-05-01T00:00Z,2026-05-20T10:05Z,2,level,plant,vale\n",
                        "--unit=m",
                        "--strict"))
                .containsExactly("hill.level 05-20T10:00 1.0 m", "vale.level 05-20T10:05 2.0 m");
    }

    @Test
    void stationsThatNeverShareATimeAreStillApart() {
        assertThat(read("time,station,level [m]\n2026-05-20T10:00Z,a,1\n2026-05-20T10:01Z,b,2\n"))
                .containsExactly("a 05-20T10:00 1.0 m", "b 05-20T10:01 2.0 m");
        assertThat(read("time,level [m],duty pump\n2026-05-20T10:00Z,1,a\n2026-05-20T10:01Z,2,b\n"))
                .containsExactly("level 05-20T10:00 1.0 m", "level 05-20T10:01 2.0 m");
    }

    @Test
    void eachPriceNodeIsASeriesThatCanBeChosen() {
        assertThat(read(NODES, "--as=prices"))
                .containsExactly("OAK 05-20T10:00/60 [1.0,2.0] EUR/MWh", "ELM 05-20T10:00/60 [3.0,4.0] EUR/MWh");
        assertThat(read(NODES, "--as=prices", "--column=ELM=grid"))
                .containsExactly("grid 05-20T10:00/60 [3.0,4.0] EUR/MWh");
        assertThat(read(NODES.replaceAll(".*OAK.*\n", ""), "--as=prices", "--column=ELM=grid"))
                .containsExactly("grid 05-20T10:00/60 [3.0,4.0] EUR/MWh");
        assertThat(refusal(NODES, "--as=prices", "--column=price=grid"))
                .contains("several series", "--column 'OAK=grid'");
    }

    @Test
    void aNodeWithSeveralPricesHasASeriesForEach() {
        String text = NODES.replace("\n", ",9\n").replaceFirst(",9", ",loss [EUR/MWh]");
        assertThat(read(text, "--as=prices", "--column=ELM.price=grid"))
                .containsExactly("grid 05-20T10:00/60 [3.0,4.0] EUR/MWh");
    }

    @Test
    void anExactRepeatIsDroppedAndCountedWhereverItIs() {
        String text = TANK + "2026-05-20T10:00Z,1\n2026-05-20T11:00Z,2\n2026-05-20T10:30Z,5\n";
        assertThat(read(text))
                .containsExactly("tank 05-20T10:00 1.0 m", "tank 05-20T11:00 2.0 m", "tank 05-20T10:30 5.0 m");
        assertThat(run(text).err()).contains("which were dropped: 2");
    }

    @Test
    void differentValuesAtOneTimeAreNeverMerged() {
        String text = TANK + "2026-05-20T10:00Z,3\n";
        assertThat(refusal(text)).contains("data.csv:4", "1.0 and 3.0", "--repeats");
        assertThat(read(text, "--repeats=first")).containsExactly("tank 05-20T10:00 1.0 m", "tank 05-20T11:00 2.0 m");
        assertThat(read(text, "--repeats=last")).containsExactly("tank 05-20T11:00 2.0 m", "tank 05-20T10:00 3.0 m");
        assertThat(Cli.run("forecast", file(text), "--zone=UTC").err()).contains("--repeats");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--unit=ft",
                "--unit=P_*=m",
                "--column=pond=x",
                "--sheet=Data",
                "--to=m3/h",
                "--date-order=mdy",
                "--missing=-1",
                "--good-quality=1",
                "--first-hour=1",
                "--period-minutes=30"
            })
    void anOptionWithNoEffectIsRefused(String option) {
        assertThat(refusal(TANK, option)).contains(option.substring(0, option.indexOf('=')));
    }

    @Test
    void optionsOfOtherContentAreRefused() {
        assertThat(refusal(NODES, "--as=prices", "--to=m")).contains("--to", "no effect");
        assertThat(refusal(NODES, "--column=ASH=grid")).contains("--column ASH", "OAK");
        assertThat(refusal(
                        "asset,start,durationMinutes,flow [L/s]\npool,2026-03-01T10:00Z,60,5",
                        "--as=orders",
                        "--shift-minutes=5"))
                .contains("no effect");
        assertThat(Cli.run("forecast", file(TANK), "--zone=UTC", "--sheet=Data").err())
                .contains("--sheet", "no effect");
    }

    @Test
    void anOptionThatAgreesWithTheFileIsAccepted() {
        assertThat(read(TANK, "--unit=metres", "--date-order=ymd", "--to=m", "--zone=UTC"))
                .isEqualTo(read(TANK));
    }
}
