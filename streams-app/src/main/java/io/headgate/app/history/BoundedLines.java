package io.headgate.app.history;

import io.headgate.app.input.BadInputException;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;

/** Refuses a line, or a quoted cell that runs over several, past a limit. A wrong file then cannot fill the memory. */
final class BoundedLines extends FilterReader {
    private final String file;
    private final int longest;
    private int length;
    private long line = 1;
    private boolean quoted;
    private boolean mayOpen = true;

    BoundedLines(Reader in, String file, int longest) {
        super(in);
        this.file = file;
        this.longest = longest;
    }

    @Override
    public int read(char[] buffer, int offset, int most) throws IOException {
        int count = super.read(buffer, offset, most);
        for (int i = offset; i < offset + count; i++) {
            // A quote in the middle of a cell, such as an inch mark, is text.
            boolean marks = buffer[i] == '"' && (quoted || mayOpen);
            quoted ^= marks;
            mayOpen = marks
                    || ",;|\t\r\n".indexOf(buffer[i]) >= 0
                    || (mayOpen && (buffer[i] == ' ' || buffer[i] == '\uFEFF'));
            boolean ends = !quoted && (buffer[i] == '\n' || buffer[i] == '\r');
            line += ends && buffer[i] == '\n' ? 1 : 0;
            length = ends ? 0 : length + 1;
            if (length > longest) {
                throw new BadInputException(
                        file + ":" + line,
                        "the row is longer than " + longest + " characters.",
                        "Check that the file is CSV, and that its quotes are closed.");
            }
        }
        return count;
    }
}
