package io.headgate.app.history;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.solvers.Wording;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** One sheet of an xlsx workbook. A date comes out with its year first, and a formula as its stored value. */
final class WorkbookRows implements Rows {
    /** Unpacked. Sheets stream, but the other parts are held in memory. */
    private static final long MAX_PART_BYTES = 48 << 20;

    private static final int MAX_SHEET_RATIO = 100;
    private static final Pattern DATE_FORMAT = Pattern.compile("(?i)[ydh]");

    private final Path file;
    private final @Nullable String sheet;

    WorkbookRows(Path file, @Nullable String sheet) {
        this.file = file;
        this.sheet = sheet;
        try (ZipFile zip = new ZipFile(file.toFile())) {
            long packed = Files.size(file);
            long left = MAX_PART_BYTES;
            for (ZipEntry entry : Collections.list(zip.entries())) {
                boolean streams = entry.getName().contains("worksheets/");
                long most = streams ? Math.max(MAX_PART_BYTES, MAX_SHEET_RATIO * packed) : left;
                // The sizes that an archive declares need not be true.
                try (InputStream part = zip.getInputStream(entry)) {
                    long size = entry.getName().endsWith(".xml") ? part.skip(most + 1) : 0;
                    if (size > most) {
                        throw new BadInputException(
                                file.toString(),
                                "the workbook unpacks to over " + (most >> 20) + " MB.",
                                "Save it as CSV, which has no limit.");
                    }
                    left -= streams ? 0 : size;
                }
            }
        } catch (IOException | IllegalArgumentException e) {
            throw damaged(e);
        }
    }

    @Override
    public void forEachWhile(Predicate<Row> action) {
        try (ReadableWorkbook book =
                        guarded(() -> new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true)));
                var rows = guarded(() -> sheetOf(book).openStream())) {
            var cursor = rows.iterator();
            while (guarded(cursor::hasNext)) {
                var row = guarded(cursor::next);
                if (!Rows.offer(
                        row.getRowNum(),
                        guarded(() -> row.stream().map(WorkbookRows::text).toList()).stream(),
                        action)) {
                    return;
                }
            }
        } catch (IOException e) {
            throw damaged(e);
        }
    }

    /** The library reports a damaged file by exceptions of many sorts. */
    private <T> T guarded(Callable<T> reading) {
        try {
            return reading.call();
        } catch (BadInputException e) {
            throw e;
        } catch (Exception e) {
            throw damaged(e);
        }
    }

    private Sheet sheetOf(ReadableWorkbook book) throws IOException {
        List<Sheet> sheets = book.getSheets().toList();
        List<Sheet> chosen = new ArrayList<>();
        for (Sheet one : sheets) {
            if (sheet == null
                    ? one.getVisibility() == SheetVisibility.VISIBLE && (sheets.size() == 1 || holdsTable(one))
                    : one.getName().equals(sheet)) {
                chosen.add(one);
            }
        }
        if (chosen.size() != 1) {
            throw new BadInputException(
                    file.toString(),
                    "its sheets are "
                            + sheets.stream()
                                    .limit(20)
                                    .map(one -> Wording.quote(one.getName()))
                                    .collect(Collectors.joining(", "))
                            + ".",
                    "Choose one with --sheet.");
        }
        return chosen.get(0);
    }

    private static boolean holdsTable(Sheet sheet) throws IOException {
        try (var rows = sheet.openStream()) {
            return rows.filter(row -> row.stream()
                                            .filter(cell -> !text(cell).isEmpty())
                                            .count()
                                    > 1)
                            .limit(2)
                            .count()
                    == 2;
        }
    }

    private static String text(@Nullable Cell cell) {
        if (cell == null) {
            return "";
        }
        if (!(cell.getValue() instanceof BigDecimal number)) {
            return cell.getText();
        }
        int id = requireNonNullElse(cell.getDataFormatId(), 0);
        String format = requireNonNullElse(cell.getDataFormatString(), "").replaceAll("\"[^\"]*\"|\\[[^]]*]|\\\\.", "");
        if ((id < 14 || id > 22) && !DATE_FORMAT.matcher(format).find()) {
            return number.toString();
        }
        // A day's fraction is not exact, so a time is rounded to the millisecond.
        LocalDateTime time = cell.asDate().plusNanos(500_000).truncatedTo(ChronoUnit.MILLIS);
        return number.doubleValue() < 1 ? time.toLocalTime().toString() : time.toString();
    }

    private BadInputException damaged(Exception cause) {
        return new BadInputException(
                file.toString(),
                "cannot be read as an xlsx workbook (" + cause.getMessage() + ").",
                "Open it in a spreadsheet, and save it again as .xlsx or CSV.");
    }
}
