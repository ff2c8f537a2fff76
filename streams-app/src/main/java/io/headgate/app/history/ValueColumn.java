package io.headgate.app.history;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column of values, and the columns that go with it.
 *
 * @param spareIndex where a row has its value if this column has none, or -1
 * @param labels the columns that name a row's series. With none, the column is one series.
 * @param unitAt the column with each value's unit, or -1
 * @param aliases other names by which the user may choose it
 * @param isStatus whether it holds only words such as ON and OFF
 */
record ValueColumn(
        int index,
        int spareIndex,
        Heading heading,
        TimeAxis axis,
        List<Integer> labels,
        int unitAt,
        @Nullable Qualities qualities,
        List<String> aliases,
        boolean isStatus) {

    /** The column that holds this row's value. */
    int indexIn(Rows.Row row) {
        String cell = row.cell(index);
        return spareIndex >= 0 && (Cells.isBlank(cell) || Cells.isGapWord(cell)) && Cells.isAmount(row.cell(spareIndex))
                ? spareIndex
                : index;
    }
}
