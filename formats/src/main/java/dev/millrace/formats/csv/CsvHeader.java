package dev.millrace.formats.csv;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.NameMatching;
import dev.millrace.formats.Quote;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.JsonPath;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Judges lines that may be a CSV file's header. */
final class CsvHeader {
    static final int MAX_BYTES = 64 * 1024;

    private static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');

    private CsvHeader() {}

    static List<Character> delimiters(Dialect dialect) {
        return dialect.delimiter() == null ? DELIMITERS : List.of(dialect.delimiter());
    }

    /** A line as a header, with this delimiter. Spreadsheets use semicolons where the comma is the decimal mark. */
    static CsvLayout reading(byte[] line, char delimiter, Quote quote) {
        return layout(
                line.length > MAX_BYTES ? List.of() : new CsvCells(delimiter, quote).texts(line), delimiter, quote);
    }

    static CsvLayout layout(List<String> header, char delimiter, Quote quote) {
        return new CsvLayout(delimiter, delimiter == ';', header, quote, List.of());
    }

    static CsvLayout bestReading(byte[] line, Dialect dialect, List<Field> fields) {
        return delimiters(dialect).stream()
                .map(delimiter -> reading(line, delimiter, dialect.quote()))
                .max(byFit(fields))
                .orElseThrow();
    }

    /** The more of the fields a header names the better, and then the more headings it has. */
    private static Comparator<CsvLayout> byFit(List<Field> fields) {
        return Comparator.<CsvLayout>comparingLong(layout -> matches(layout, fields))
                .thenComparingLong(layout -> layout.header().stream()
                        .filter(heading -> !heading.isEmpty())
                        .count());
    }

    /** A line further down must name more fields to win. Only where there are none to go by does its width count. */
    static boolean isBetter(CsvLayout candidate, CsvLayout best, List<Field> fields, boolean furtherDown) {
        if (best.header().isEmpty()) {
            return true;
        }
        return (furtherDown && !fields.isEmpty())
                ? matches(candidate, fields) > matches(best, fields)
                : byFit(fields).compare(candidate, best) > 0;
    }

    private static long matches(CsvLayout layout, List<Field> fields) {
        Set<String> headings =
                layout.header().stream().map(NameMatching::simplify).collect(toSet());
        return fields.stream()
                .filter(field -> headings.contains(NameMatching.simplify(field.from()))
                        || headings.contains(NameMatching.simplify(new JsonPath(field.from()).asName())))
                .count();
    }

    /** Whether there is no need to look further down for a better one. */
    static boolean isConvincing(CsvLayout layout, List<Field> fields) {
        if (fields.isEmpty()) {
            return layout.header().size() > 2
                    && layout.header().stream().skip(1).noneMatch(String::isEmpty);
        }
        return 2 * matches(layout, fields) > fields.size();
    }

    static void check(CsvLayout layout, String name, List<Field> fields) {
        List<Field> absent =
                fields.stream().filter(field -> layout.columnOf(field) < 0).toList();
        List<Field> needed = absent.size() == fields.size()
                ? absent
                : absent.stream().filter(Field::required).toList();
        if (!needed.isEmpty()) {
            throw new MillraceException(
                    "%s has no column %s; its header has %s. Name a column with the field's \"from\", or give the source a \"header\" or a \"delimiter\"."
                            .formatted(
                                    name, quoted(needed.stream().map(Field::from)), quoted(layout.header().stream())));
        }
        for (Field field : fields) {
            if (layout.columnsLike(field).length > 1) {
                throw new MillraceException(
                        "%s has more than one column for %s: %s. Rename one, or name it exactly with \"from\"."
                                .formatted(
                                        name,
                                        field.name(),
                                        quoted(IntStream.of(layout.columnsLike(field))
                                                .mapToObj(layout.header()::get))));
            }
        }
    }

    private static String quoted(Stream<String> names) {
        return names.limit(30).map(Problem::quote).collect(joining(", "));
    }
}
