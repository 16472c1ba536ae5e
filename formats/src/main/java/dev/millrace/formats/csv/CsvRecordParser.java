package dev.millrace.formats.csv;

import dev.millrace.formats.RecordParser;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.ColumnDecimalMark;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.InvalidValueException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads fields from a CSV record, by their headings. */
final class CsvRecordParser implements RecordParser {
    private final List<Field> fields;
    private final FieldReader[] readers;
    private final int[] columns;
    private final ColumnDecimalMark[] marks;
    private final int width;
    private final int namedWidth;
    private final CsvCells cells;

    CsvRecordParser(CsvLayout layout, List<Field> fields) {
        this.fields = fields;
        this.readers = fields.stream()
                .map(field -> new FieldReader(field, layout.decimalComma()))
                .toArray(FieldReader[]::new);
        this.columns = fields.stream().mapToInt(layout::columnOf).toArray();
        this.marks = fields.stream().map(layout::markOf).toArray(ColumnDecimalMark[]::new);
        this.width = layout.width();
        this.namedWidth = layout.namedWidth();
        this.cells = layout.cells();
    }

    @Override
    public @Nullable Problem parse(byte[] record, @Nullable Object[] values) {
        Problem problem = cells.split(record)
                ? checkWidth()
                : new Problem(
                        Reason.MALFORMED,
                        "column " + (cells.count() + 1) + " has a quote that is not closed, or text after it; "
                                + CsvFramer.OFFER_OF_NO_QUOTES);
        for (int i = 0; i < readers.length; i++) {
            try {
                values[i] = columns[i] >= 0 && columns[i] < cells.count()
                        ? cells.value(columns[i], readers[i], marks[i])
                        : null;
            } catch (InvalidValueException e) {
                problem = problem != null ? problem : e.in(fields.get(i).name());
            }
        }
        return problem != null ? problem : RecordParser.missing(fields, values);
    }

    /** A row of another width has probably shifted or been cut short. Only empty cells at its end are harmless. */
    private @Nullable Problem checkWidth() {
        int count = cells.countUpTo(width);
        return count >= namedWidth && count <= width
                ? null
                : new Problem(Reason.MALFORMED, "the row has " + count + " columns, and the header has " + width);
    }
}
