package io.headgate.app.history;

import io.headgate.schemas.Quality;
import java.util.List;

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
        List<Qualities> qualities,
        List<String> aliases,
        boolean isStatus) {

    /** The worst that its columns of quality say. */
    Quality qualityIn(Rows.Row row) {
        Quality worst = Quality.GOOD;
        for (Qualities column : qualities) {
            Quality quality = column.of(row);
            worst = worst == Quality.BAD || quality == Quality.GOOD ? worst : quality;
        }
        return worst;
    }

    /** The column that holds this row's value. */
    int indexIn(Rows.Row row) {
        String cell = row.cell(index);
        return spareIndex >= 0 && (Cells.isBlank(cell) || Cells.isGapWord(cell)) && Cells.isAmount(row.cell(spareIndex))
                ? spareIndex
                : index;
    }
}
