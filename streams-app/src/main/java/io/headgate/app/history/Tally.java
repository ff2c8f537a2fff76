package io.headgate.app.history;

import io.headgate.app.input.BadInputException;
import io.headgate.solvers.Wording;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** What came of reading a file. */
public final class Tally {
    private static final int FAULTS_SHOWN = 10;
    private static final long PROGRESS_NANOS = 2_000_000_000L;

    private final Path file;
    private final Consumer<String> progress;
    private final List<String> faults = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private long lastProgress = System.nanoTime();
    private long rows;
    private long used;
    private long refused;
    private long values;
    private long gaps;
    private String firstGap = "";
    private long lastUsed = -1;
    private long lastRefused = -1;

    Tally(Path file, Consumer<String> progress) {
        this.file = file;
        this.progress = progress;
    }

    void nextRow() {
        if (++rows % 1_024 == 0 && System.nanoTime() - lastProgress > PROGRESS_NANOS) {
            lastProgress = System.nanoTime();
            progress.accept(String.format(Locale.ROOT, "%s: %,d rows so far", file, rows));
        }
    }

    void use() {
        values++;
        used += lastUsed == rows ? 0 : 1;
        lastUsed = rows;
    }

    void gap(String place, String cell) {
        if (gaps++ == 0) {
            firstGap = (cell.isEmpty() ? "a bad quality" : Wording.quote(cell)) + " at " + place;
        }
    }

    void note(String sentence) {
        notes.add(sentence);
    }

    /** The first few names, in quotes. */
    static String listed(Collection<String> names) {
        return names.stream().limit(FAULTS_SHOWN).map(Wording::quote).collect(Collectors.joining(", "))
                + (names.size() > FAULTS_SHOWN ? " and more" : "");
    }

    void refuse(String place, CellFault fault) {
        refused += lastRefused == rows ? 0 : 1;
        lastRefused = rows;
        if (faults.size() < FAULTS_SHOWN) {
            faults.add(place + ": " + fault.getMessage());
        }
    }

    /** Throws if the file is more likely misread than flawed, or if it has any flaw and should have none. */
    public Tally requireUsable(boolean flawless) {
        if (used == 0 || refused > (flawless ? 0 : used)) {
            throw new BadInputException(report()
                    + (used + refused == 0
                            ? "\nThere are no values to read. Check the file, and any --column."
                            : "\nThe file was not used."));
        }
        return this;
    }

    /** Also throws for an option that had no effect. A name that chose nothing explains an empty result, so it comes first. */
    Tally requireUsable(boolean flawless, FileOptions options) {
        if (used + refused == 0) {
            options.use().requireColumns(options);
        }
        requireUsable(flawless);
        options.requireAllUsed();
        return this;
    }

    public String report() {
        List<String> lines = new ArrayList<>(faults);
        lines.add(String.format(
                Locale.ROOT,
                "%s: %,d rows. %,d gave %,d values, and %,d were refused in whole or in part.",
                file,
                rows,
                used,
                values,
                refused));
        if (gaps > 0) {
            lines.add(String.format(Locale.ROOT, "Cells that mark a gap: %,d, such as %s.", gaps, firstGap));
        }
        lines.addAll(notes);
        return String.join("\n", lines);
    }
}
