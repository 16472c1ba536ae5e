package dev.millrace.formats.csv;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.millrace.formats.ByteSearch;
import dev.millrace.formats.InputWarnings;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.ColumnDecimalMark;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.NumberSpellings;
import dev.millrace.schemas.record.Origin;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Decides the decimal mark of each CSV column whose field does not set one, and gives each row the layout that says so.
 *
 * <ul>
 *   <li>A column has one mark. The parser rejects a number that has the other.
 *   <li>A number such as {@code 1.200} is settled by the rest of its column, as far ahead as can be seen, and only
 *       then by the other columns and the delimiter.
 *   <li>As long as all numbers are spelled as programs spell them, the layout has no marks, since none are needed.
 * </ul>
 */
final class DecimalMarks {
    static final int LOOK_AHEAD_BYTES = 4 << 20;

    /** The whole lines after the present row: those at hand, or all that are within reach. */
    @FunctionalInterface
    interface Lookahead {
        Lookahead NONE = far -> new byte[0];

        byte[] lines(boolean far);
    }

    private final CsvLayout layout;
    private final NumberColumn[] columns;
    private final Set<NumberColumn> searched = new HashSet<>();
    private final CsvCells cells;
    private final Lookahead lookahead;
    private final InputWarnings warnings;
    private Origin origin;
    private boolean needsMarks;

    DecimalMarks(String name, CsvLayout layout, List<Field> fields, Lookahead lookahead, InputWarnings warnings) {
        this.layout = layout;
        this.columns = fields.stream()
                .filter(field -> applyTo(field) && layout.columnOf(field) >= 0)
                .collect(groupingBy(layout::columnOf, TreeMap::new, toList()))
                .entrySet()
                .stream()
                .map(column -> new NumberColumn(
                        column.getKey(), column.getValue().stream().allMatch(field -> field.type() == FieldType.LONG)))
                .toArray(NumberColumn[]::new);
        this.cells = layout.cells();
        this.lookahead = lookahead;
        this.warnings = warnings;
        this.origin = new Origin(name, layout.stored());
        if (columns.length > 0) {
            decide();
        }
    }

    static boolean applyTo(Field field) {
        return field.decimalMark() == Field.DecimalMark.EITHER
                && Number.class.isAssignableFrom(field.type().valueClass());
    }

    /** The origin of the last row. */
    Origin origin() {
        return origin;
    }

    /** The origin for the next row. */
    Origin originOf(byte[] row) {
        if (columns.length > 0 && see(row)) {
            decide();
        }
        return origin;
    }

    /** Shows a row to the columns, and says whether that may change the layout. */
    private boolean see(byte[] row) {
        boolean news = false;
        if (cells.split(row)) {
            for (NumberColumn column : columns) {
                if (column.index < cells.count() && !isAsExpected(column)) {
                    news |= see(column);
                }
            }
        }
        return news;
    }

    /** The short cut for nearly every cell. */
    private boolean isAsExpected(NumberColumn column) {
        int mark = column.isSettled() ? CsvCells.NO_MARK : cells.onlyMark(column.index);
        return mark == CsvCells.NO_MARK
                || (mark == '.' && column.mark() == ColumnDecimalMark.POINT)
                || (mark == ',' && column.mark() == ColumnDecimalMark.COMMA);
    }

    private boolean see(NumberColumn column) {
        String text = String.valueOf(cells.text(column.index)).strip();
        NumberSpellings.Evidence evidence = NumberSpellings.evidenceIn(text);
        if (evidence == NumberSpellings.Evidence.NONE || !layout.fits(cells.countUpTo(layout.width()))) {
            return false;
        }
        boolean plain = evidence == NumberSpellings.Evidence.POINT
                || (evidence == NumberSpellings.Evidence.POINT_OR_THOUSANDS && !column.whole);
        boolean news = column.see(evidence, text) || (!plain && !needsMarks);
        needsMarks |= !plain;
        return news;
    }

    private void decide() {
        survey(lookahead.lines(false));
        List<NumberColumn> inDoubt =
                Stream.of(columns).filter(NumberColumn::isInDoubt).toList();
        if (!searched.containsAll(inDoubt)) {
            survey(lookahead.lines(true));
            Stream.of(columns).filter(NumberColumn::isInDoubt).forEach(searched::add);
        }
        Stream.of(columns)
                .filter(column -> column.isInDoubt() && column.mark() == ColumnDecimalMark.UNSEEN)
                .forEach(this::guess);
        needsMarks |= Stream.of(columns)
                .anyMatch(column ->
                        column.mark() != ColumnDecimalMark.UNSEEN && column.mark() != ColumnDecimalMark.POINT);
        List<ColumnDecimalMark> marks = new ArrayList<>(Collections.nCopies(layout.width(), ColumnDecimalMark.UNSEEN));
        Stream.of(columns).forEach(column -> marks.set(column.index, column.mark()));
        Origin marked = new Origin(origin.name(), layout.withMarks(marks).stored());
        if (needsMarks && !marked.equals(origin)) {
            origin = marked;
        }
    }

    private void survey(byte[] lines) {
        for (int start = 0, end; start < lines.length; start = end + 1) {
            int lineEnd = ByteSearch.indexOfAny(lines, start, lines.length, '\n', '\r', '\r');
            end = lineEnd < 0 ? lines.length : lineEnd;
            see(Arrays.copyOfRange(lines, start, end));
        }
        Stream.of(columns).forEach(NumberColumn::decide);
    }

    private void guess(NumberColumn column) {
        boolean pointShown = Stream.of(columns).anyMatch(NumberColumn::showsPoint);
        column.guess(pointShown, Stream.of(columns).anyMatch(NumberColumn::showsComma), layout.decimalComma());
        if (column.mark() == ColumnDecimalMark.POINT && !pointShown && (layout.decimalComma() || column.whole)) {
            String heading = Problem.quote(layout.header().get(column.index));
            warnings.tell(
                    "decimal mark of " + heading,
                    () ->
                            "%s: %s in column %s is read with a decimal point, though the point may set off thousands; set the field's decimal_mark to point or comma"
                                    .formatted(origin.name(), Problem.quote(column.ambiguous()), heading));
        }
    }
}
