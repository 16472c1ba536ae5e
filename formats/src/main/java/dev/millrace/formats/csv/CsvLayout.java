package dev.millrace.formats.csv;

import dev.millrace.formats.NameMatching;
import dev.millrace.formats.Quote;
import dev.millrace.schemas.field.ColumnDecimalMark;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.JsonPath;
import dev.millrace.schemas.record.Layout;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A row of a file.
 *
 * @param decimalComma whether, in a column that has no mark, {@code 1,234} is a little over one
 * @param marks the decimal mark of each column, or none at all
 */
public record CsvLayout(
        char delimiter, boolean decimalComma, List<String> header, Quote quote, List<ColumnDecimalMark> marks) {
    public CsvLayout(char delimiter, boolean decimalComma, List<String> header) {
        this(delimiter, decimalComma, header, Quote.DOUBLE, List.of());
    }

    CsvLayout withMarks(List<ColumnDecimalMark> others) {
        return new CsvLayout(delimiter, decimalComma, header, quote, List.copyOf(others));
    }

    /** The reverse of {@link #stored}, if that is a CSV layout. */
    public static Optional<CsvLayout> of(Layout stored) {
        String dialect = stored.dialect();
        return Optional.ofNullable(
                switch (stored.format()) {
                    case "csv" ->
                        dialect.length() == 2
                                ? new CsvLayout(dialect.charAt(0), dialect.charAt(1) == ',', stored.header())
                                : null;
                    case "csv2" -> ofVersion2(dialect, stored.header());
                    default -> null;
                });
    }

    public Layout stored() {
        String dialect = delimiter + (decimalComma ? "," : ".");
        if (quote == Quote.DOUBLE && marks.isEmpty()) {
            return new Layout("csv", dialect, header);
        }
        StringBuilder more = new StringBuilder(quote == Quote.DOUBLE ? "q" : "-");
        marks.forEach(mark -> more.append(mark.code()));
        return new Layout("csv2", dialect + more, header);
    }

    private static @Nullable CsvLayout ofVersion2(String dialect, List<String> header) {
        List<ColumnDecimalMark> marks = dialect.chars()
                .skip(3)
                .mapToObj(ColumnDecimalMark::ofCode)
                .flatMap(Optional::stream)
                .toList();
        if (dialect.length() != 3 + marks.size() || !(marks.isEmpty() || marks.size() == header.size())) {
            return null;
        }
        Quote quote = dialect.charAt(2) == 'q' ? Quote.DOUBLE : Quote.NONE;
        return new CsvLayout(dialect.charAt(0), dialect.charAt(1) == ',', header, quote, marks);
    }

    CsvCells cells() {
        return new CsvCells(delimiter, quote);
    }

    /** Every cell of a row, trimmed; none if its quoting is broken. */
    public List<String> texts(byte[] row) {
        return cells().texts(row);
    }

    int width() {
        return header.size();
    }

    /** The width without the empty headings at the end. */
    int namedWidth() {
        int named = header.size();
        while (named > 1 && header.get(named - 1).isEmpty()) {
            named--;
        }
        return Math.max(1, named);
    }

    /** Whether a row can have this many cells. */
    boolean fits(int count) {
        return count >= namedWidth() && count <= width();
    }

    /** The mark of a field's column, unless the field has its own. */
    ColumnDecimalMark markOf(Field field) {
        int column = marks.isEmpty() || !DecimalMarks.applyTo(field) ? -1 : columnOf(field);
        return column < 0 ? ColumnDecimalMark.UNSEEN : marks.get(column);
    }

    /** The columns that a field could be. An exact heading wins over those that differ in case or spacing. */
    int[] columnsLike(Field field) {
        String name = header.contains(field.from()) ? field.from() : new JsonPath(field.from()).asName();
        String wanted = NameMatching.simplify(name);
        Predicate<String> fits = header.contains(name)
                ? name::equals
                : heading -> NameMatching.simplify(heading).equals(wanted);
        return IntStream.range(0, header.size())
                .filter(column -> fits.test(header.get(column)))
                .toArray();
    }

    /** The column for a field, or -1. */
    public int columnOf(Field field) {
        return IntStream.of(columnsLike(field)).findFirst().orElse(-1);
    }
}
