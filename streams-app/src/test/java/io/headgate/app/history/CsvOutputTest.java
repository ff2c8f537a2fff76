package io.headgate.app.history;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvOutputTest {
    @ParameterizedTest
    @ValueSource(strings = {"=1+1", "+1", "-1+1", "@SUM(A1)", " =1", "\t=1", "\uFF1D1", "a;=1+1", "a\n=1+1", "\"=1"})
    void textCannotBecomeAFormulaWhicheverSeparatorASpreadsheetAssumes(String text) {
        StringWriter out = new StringWriter();

        new CsvOutput(new PrintWriter(out, true), ZoneOffset.UTC).row(List.of(-1.5, text));

        assertThat(out.toString()).startsWith("-1.5,");
        assertThat(out.toString().substring(5).replace("\"", "").split("[,;\t\n]"))
                .noneMatch(cell -> cell.matches("\\s*[-=+@\uFF1D].*"));
    }
}
