package io.headgate.app.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/** Writes CSV that a spreadsheet can open safely: text that could be taken for a formula gets an apostrophe first. */
public final class CsvOutput {
    private static final Pattern FORMULA =
            Pattern.compile("[\\s\\p{Z}\\p{Cf}\"]*[-=+@\uFF1D\uFF0B\uFF0D\uFF20]|[\t\r]");
    /** Where lists are separated by semicolons, a spreadsheet starts a new cell after one. */
    private static final Pattern INNER_FORMULA = Pattern.compile("(?<=[;\t\r\n])(?=[ \"]{0,20}[-=+@])");

    private final PrintWriter out;
    private final ZoneId zone;

    public CsvOutput(PrintWriter out, ZoneId zone) {
        this.out = out;
        this.zone = zone;
    }

    public void row(List<? extends @Nullable Object> cells) {
        out.print(CSVFormat.DEFAULT.format(cells.stream().map(this::text).toArray()));
        out.print('\n');
    }

    private String text(@Nullable Object cell) {
        if (cell instanceof Double number) {
            return Double.isFinite(number)
                    ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
                    : "";
        }
        if (cell instanceof Instant time) {
            return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time.atZone(zone));
        }
        if (cell == null || cell instanceof Number) {
            return Objects.toString(cell, "");
        }
        String text = cell instanceof ByteBuffer bytes
                ? UTF_8.decode(Base64.getEncoder().encode(bytes.duplicate())).toString()
                : cell.toString();
        return (FORMULA.matcher(text).lookingAt() ? "'" : "")
                + INNER_FORMULA.matcher(text).replaceAll("'");
    }
}
