package io.headgate.app.history;

import io.headgate.app.input.BadInputException;
import io.headgate.solvers.Wording;
import java.nio.file.Path;
import java.util.ArrayList;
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
    private final List<String> wordColumns;
    private long lastProgress = System.nanoTime();
    private long rows;
    private long used;
    private long refused;
    private long values;
    private long lastUsed = -1;
    private long lastRefused = -1;

    Tally(Path file, List<String> wordColumns, Consumer<String> progress) {
        this.file = file;
        this.wordColumns = wordColumns;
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
        if (!wordColumns.isEmpty()) {
            lines.add("Left out, as they hold no numbers: "
                    + wordColumns.stream()
                            .limit(FAULTS_SHOWN)
                            .map(Wording::quote)
                            .collect(Collectors.joining(", ")) + ".");
        }
        return String.join("\n", lines);
    }
}
