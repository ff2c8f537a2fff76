package io.headgate.app.input;

import org.apache.commons.csv.CSVFormat;

/** How every reader of CSV takes its cells. */
public final class Csv {
    private Csv() {}

    /** It forgives spaces around a cell, and text after its closing quote. */
    public static CSVFormat separatedBy(char separator) {
        return CSVFormat.DEFAULT
                .builder()
                .setDelimiter(separator)
                .setIgnoreSurroundingSpaces(true)
                .setTrailingData(true)
                .get();
    }

    /** For a file whose quotes do not pair, or that is cut off. */
    public static BadInputException malformed(String file, Throwable cause) {
        return new BadInputException(
                file, "cannot be read as CSV: " + cause.getMessage() + ".", "Check its quotes, and that it is whole.");
    }
}
