package io.headgate.app.history;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What columns hold over the whole file, for those whose first rows leave it open. */
final class Survey {
    private static final int MOST_DISTINCT = 256;
    /** A failed instrument gives few different words, where a column of remarks has many. */
    private static final int FEW_WORDS = 3;

    private static final int MANY_AMOUNTS = 10;

    private enum Sort {
        AMOUNT,
        STATUS,
        GAP,
        WORD
    }

    private final Sentinels sentinels;
    private final Map<String, Sort> distinct = new LinkedHashMap<>();
    private long amounts;
    private long statuses;
    private long words;
    private long wordsAfterAmount;

    private Survey(Sentinels sentinels) {
        this.sentinels = sentinels;
    }

    static Survey ofFirstRows(Layout layout, int column, Sentinels sentinels) {
        Survey survey = new Survey(sentinels);
        layout.cells(column).forEach(survey::add);
        return survey;
    }

    /** Reads the file once, unless there are no columns. */
    static Map<Integer, Survey> ofWholeFile(Table table, List<Integer> columns, Sentinels sentinels) {
        Map<Integer, Survey> surveys = new HashMap<>();
        columns.forEach(at -> surveys.put(at, new Survey(sentinels)));
        if (!columns.isEmpty()) {
            table.forEach(row -> surveys.forEach((at, survey) -> survey.add(row.cell(at))));
        }
        return surveys;
    }

    private void add(String cell) {
        if (Cells.isBlank(cell)) {
            return;
        }
        Sort sort = distinct.get(cell);
        if (sort == null) {
            sort = sortOf(cell);
            if (distinct.size() < MOST_DISTINCT) {
                distinct.put(cell, sort);
            }
        }
        amounts += sort == Sort.AMOUNT ? 1 : 0;
        statuses += sort == Sort.STATUS ? 1 : 0;
        words += sort == Sort.WORD ? 1 : 0;
        wordsAfterAmount += sort == Sort.WORD && amounts > 0 ? 1 : 0;
    }

    private Sort sortOf(String cell) {
        if (Cells.isAmount(cell)) {
            return Sort.AMOUNT;
        }
        return Cells.isGapWord(cell) || sentinels.isNamed(cell)
                ? Sort.GAP
                : Cells.isStatus(cell) ? Sort.STATUS : Sort.WORD;
    }

    /** The first few hundred different cells. */
    Set<String> cells() {
        return distinct.keySet();
    }

    boolean isMostlyAmounts() {
        return amounts > words;
    }

    boolean isStatus() {
        return statuses > words && amounts == 0;
    }

    /** A column that is only blanks and gaps counts, as a series without values. */
    boolean holdsValues() {
        return words == 0
                || amounts + statuses > words
                || (amounts > 0 && Collections.frequency(distinct.values(), Sort.WORD) <= FEW_WORDS)
                || (amounts >= MANY_AMOUNTS && amounts >= wordsAfterAmount);
    }
}
