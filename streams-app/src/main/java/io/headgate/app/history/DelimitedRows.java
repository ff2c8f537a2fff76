package io.headgate.app.history;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Csv;
import io.headgate.app.input.Text;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Text whose cells are separated by tabs, semicolons, bars or commas. */
final class DelimitedRows implements Rows {
    private static final int LONGEST_LINE = 1_000_000;
    private static final int SAMPLE_CHARACTERS = 100_000;

    private final Path file;
    private final Charset encoding;
    private final char separator;

    DelimitedRows(Path file, Charset encoding) throws IOException {
        this.file = file;
        this.encoding = encoding;
        try (InputStream in = Files.newInputStream(file);
                Reader text = Text.reader(in, encoding)) {
            char[] sample = new char[SAMPLE_CHARACTERS];
            separator = separatorOf(new String(sample, 0, Math.max(0, text.read(sample))));
        }
    }

    /** Commas come last, since they may be decimal marks. */
    private static char separatorOf(String sample) {
        List<String> lines = sample.lines()
                .map(line -> line.replaceAll("\"[^\"]*\"", "_").strip())
                .filter(line -> !line.startsWith("#") && line.matches(".*[\t;|,].*"))
                .toList();
        return Stream.of('\t', ';', '|')
                .filter(separator -> 2 * linesWith(separator, lines) > lines.size())
                .filter(separator -> linesWith(',', lines) < linesWith(separator, lines)
                        || readableCells(',', lines) <= readableCells(separator, lines))
                .findFirst()
                .orElse(',');
    }

    private static long linesWith(char separator, List<String> lines) {
        return lines.stream().filter(line -> line.indexOf(separator) >= 0).count();
    }

    /** A mark that is only part of a name, such as the bar in BZN|FR, sets off fewer numbers and times than the true one. */
    private static long readableCells(char separator, List<String> lines) {
        return lines.stream()
                .limit(Sample.ROWS)
                .flatMap(Pattern.compile(Pattern.quote(String.valueOf(separator)))::splitAsStream)
                .map(String::strip)
                .filter(cell -> cell.equals("_")
                        || Numbers.isNumber(cell)
                        || Stamp.parse(cell).isPresent())
                .count();
    }

    @Override
    public boolean looksEuropean() {
        return separator == ';';
    }

    @Override
    public void forEachWhile(Predicate<Row> action) {

        try (InputStream in = Files.newInputStream(file);
                CSVParser parser = CSVParser.builder()
                        .setReader(new BoundedLines(Text.reader(in, encoding), file.toString(), LONGEST_LINE))
                        .setFormat(Csv.separatedBy(separator))
                        .get()) {
            for (CSVRecord record : parser) {
                if (!Rows.offer(parser.getCurrentLineNumber(), record.stream(), action)) {
                    return;
                }
            }
        } catch (UncheckedIOException e) {
            if (!(e.getCause() instanceof CSVException
                    || e.getCause() instanceof EOFException
                    || e.getCause() instanceof ZipException)) {
                throw e;
            }
            throw Csv.malformed(file.toString(), e.getCause());
        } catch (IOException e) {
            throw BadInputException.unreadable(file, e);
        }
    }
}
