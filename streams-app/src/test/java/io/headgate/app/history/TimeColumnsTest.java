package io.headgate.app.history;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeColumnsTest extends ImportedFiles {
    @Test
    void eachSeriesMayHaveItsOwnTimes() {
        assertThat(read("""
                a,,b,
                Time,Value,Time,Value
                2026-05-20T10:00Z,1,2026-05-20T13:00Z,2
                ,,2026-05-20T14:00Z,3
                """, "--unit=m", "--strict"))
                .containsExactly("a 05-20T10:00 1.0 m", "b 05-20T13:00 2.0 m", "b 05-20T14:00 3.0 m");
    }

    @Test
    void aTimeOfSomethingElseIsPassedOver() {
        assertThat(read("time,a [m],updated,b [m]\n2026-05-20T10:00Z,1,2026-05-21T00:00Z,2\n"))
                .containsExactly("a 05-20T10:00 1.0 m", "b 05-20T10:00 2.0 m");
        assertThat(read("valid_to,valid_from,a [L/s]\n2026-05-20T11:00Z,2026-05-20T10:00Z,1\n", "--as=demand"))
                .containsExactly("a 05-20T10:00/60 [1.0] L/s");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time_utc,a [m]\n2026-05-20 10:00,1",
                "local time,timeGMT,a [m]\n2026-05-20 12:00,2026-05-20 10:00,1",
                "Time (UTC-3),a [m]\n2026-05-20 07:00,1",
                "Time (AEST),a [m]\n2026-05-20 20:00,1",
                "# Time zone: Europe/Athens\ntime,a [m]\n2026-05-20 13:00,1",
                "time,tz,a [m]\n2026-05-20 05:00,CDT,1",
                "time,a [m]\n2026-05-20 03:00 PDT,1",
                "time,a [m]\nWed May 20 11:00:00 BST 2026,1",
                "_time,a [m]\n1779271200000000000,1",
                "Year,Month,Day,Hour (UTC),Minute,a [m]\n2026,5,20,10,0,1",
                "Date,Time UTC,a [m]\n2026-05-20,1000,1"
            })
    void aZoneThatTheFileStatesHolds(String text) {
        assertThat(read(text)).containsExactly("a 05-20T10:00 1.0 m");
        assertThat(read(text, "--zone=Asia/Tokyo")).containsExactly("a 05-20T10:00 1.0 m");
    }

    @Test
    void winterTimeInAHeaderLeavesSummerTimeOpen() {
        String text = "Time (CET),a [m]\n2026-05-20 12:00,1\n";
        assertThat(refusal(text)).contains("data.csv:1", "--zone +01:00");
        assertThat(refusal(text, "--zone=UTC")).contains("not in UTC");
        assertThat(read(text, "--zone=Europe/Oslo")).containsExactly("a 05-20T10:00 1.0 m");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Hour        | Europe/Rome     | 2026-10-25 | 1 2 3 4 5               | 10-24T22:00/60
            Hour        | Europe/Rome     | 2026-03-29 | 1 2 3 4 5               | 03-28T23:00/60
            Hour        | Europe/Rome     | 2026-05-20 | 0 1 2 3 4               | 05-19T22:00/60
            Hour Ending | America/Chicago | 2026-11-01 | 1 2 2 3 4               | 11-01T05:00/60
            Hour Ending | America/Chicago | 2026-11-01 | 1 2 25 3 4              | 11-01T05:00/60
            Hour Ending | America/Chicago | 2026-03-08 | 1 2 4 5 6               | 03-08T06:00/60
            Hour Ending | America/Chicago | 2026-11-01 | 1:00 2:00 2:00 3:00 4:00 | 11-01T05:00/60
            Hour Ending | America/Chicago | 2026-11-01 | 1:00 1:00 2:00 3:00 4:00 | 11-01T05:00/60
            Hour Ending | America/Chicago | 2026-03-08 | 1:00 3:00 4:00 5:00 6:00 | 03-08T06:00/60
            Period end  | UTC             | 2026-05-20 | 23:00 23:15 23:30 23:45 23:59 | 05-20T22:45/15
            Hours       | UTC             | 2026-05-20 | 00-01 01-02 02-03 03-04 04-05 | 05-20T00:00/60
            Hour        | UTC             | 2026-05-20 | H1Q1 H1Q2 H1Q3 H1Q4 H2Q1 | 05-20T00:00/15
            Settlement Period | Europe/London | 2026-05-20 | 1 2 3 4 5           | 05-19T23:00/30
            """)
    void numberedAndEndingHoursFollowOneAnother(String name, String zone, String day, String hours, String start) {
        StringBuilder text = new StringBuilder("Date," + name + ",p [EUR/MWh]\n");
        List<String> cells = List.of(hours.split(" "));
        for (int row = 0; row < cells.size(); row++) {
            text.append(day + "," + cells.get(row) + "," + row + "\n");
        }
        assertThat(read(text.toString(), "--as=prices", "--zone=" + zone, "--strict"))
                .containsExactly("p " + start + " [0.0,1.0,2.0,3.0,4.0] EUR/MWh");
    }

    @Test
    void hour25IsTheLastOfALongDayAndOfNoOther() {
        String text = IntStream.rangeClosed(1, 25)
                .mapToObj(hour -> "20261025;" + hour + ";" + hour + "\n")
                .collect(Collectors.joining("", "Data;Ora;p [EUR/MWh]\n", ""));
        assertThat(read(text, "--zone=Europe/Rome")).hasSize(25).endsWith("p 10-25T22:00 25.0 EUR/MWh");
        assertThat(refusal(text, "--zone=+01:00", "--strict")).contains("data.csv:26", "no period 25");
    }

    @Test
    void numbersThatDoNotShowTheirDayAreAskedAbout() {
        String hours = "Date,Hour,a [m]\n2026-05-20,7,1\n2026-05-20,8,2\n";
        assertThat(refusal(hours, "--zone=UTC")).contains("--first-hour");
        assertThat(read(hours, "--zone=UTC", "--first-hour=1")).startsWith("a 05-20T06:00 1.0 m");
        String periods = hours.replace("Hour", "Period");
        assertThat(refusal(periods, "--zone=UTC")).contains("--period-minutes");
        assertThat(read(periods, "--zone=UTC", "--period-minutes=15")).startsWith("a 05-20T01:30 1.0 m");
    }

    @Test
    void hoursRunAndSetPointsAreSeries() {
        assertThat(read("Date,Hours,SP\n2026-05-20,7,3\n2026-05-21,8,3\n", "--zone=UTC", "--unit=1"))
                .hasSize(4);
    }

    @Test
    void anEndIsMovedToItsStartOnceAndAMeterKeepsIt() {
        String text = "# Times mark the end of each interval\ntime,a [L/s]\n2026-05-20T10:30Z,1\n2026-05-20T11:00Z,2\n";
        assertThat(read(text, "--as=demand"))
                .containsExactly("a 05-20T10:00/30 [1.0,2.0] L/s")
                .isEqualTo(read(text, "--as=demand", "--shift-minutes=-30"));
        assertThat(read(text)).startsWith("a 05-20T10:30 1.0 L/s");
    }

    @Test
    void pricesCanBeShiftedAndMayBeNewestFirst() {
        assertThat(read(
                        "time,p [EUR/MWh]\n2026-05-20T11:00Z,2\n2026-05-20T10:30Z,1\n",
                        "--as=prices",
                        "--shift-minutes=-30"))
                .containsExactly("p 05-20T10:00/30 [1.0,2.0] EUR/MWh");
    }
}
