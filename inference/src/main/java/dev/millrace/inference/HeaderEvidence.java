package dev.millrace.inference;

import static java.util.function.Function.identity;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.millrace.schemas.field.FieldReader;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Whether the first row of a table names its columns, or is one more row of values. */
enum HeaderEvidence {
    HEADER,
    VALUES,
    /** Nothing tells, as where every cell is a word. */
    NONE;

    private static final int MAX_ROWS = 100;
    private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

    /** What a cell looks like. */
    enum Kind {
        NUMBER("[+\\u2212-]?[.,]?\\d[\\d.,'\\h]*+([eE][+-]?\\d+)?%?"),
        TIME(
                "\\d{1,4}[-/.]\\w{1,3}[-/.]\\d.*|\\d\\d?:\\d\\d.*|(\\w+,? )?(\\w{3,9} \\d\\d?|\\d\\d? \\w{3,9}),? \\d{4}\\b.*"),
        TRUTH("true|false"),
        ADDRESS("[^\\s@]++@[^\\s@]++|https?://.*|\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}"),
        WORDS(".*");

        private final Pattern pattern;

        Kind(String pattern) {
            this.pattern = Pattern.compile(pattern, Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
        }

        static Kind of(String cell) {
            for (Kind kind : values()) {
                if (kind.pattern.matcher(cell).matches()) {
                    return kind;
                }
            }
            return WORDS;
        }
    }

    /** A tie goes to {@link #VALUES}, which loses no row. */
    static HeaderEvidence of(CsvRow first, List<CsvRow> below) {
        List<CsvRow> rows = below.stream()
                .filter(row -> row.fits(first) && !row.cells().equals(first.cells()))
                .limit(MAX_ROWS)
                .toList();
        int headings = 0;
        int values = 0;
        int years = 0;
        boolean resembles = false;
        for (int column = 0; column < first.width(); column++) {
            String cell = first.cell(column);
            if (FieldReader.spellsNull(cell)) {
                continue;
            }
            List<String> under = column(rows, column);
            Kind kind = Kind.of(cell);
            if (YEAR.matcher(cell).matches() && !under.stream().allMatch(YEAR.asMatchPredicate())) {
                years++;
            } else if (kind != Kind.WORDS && (under.isEmpty() || usualKind(under) == kind)) {
                values++;
            } else if (usualKind(under) != Kind.WORDS) {
                headings++;
            } else {
                resembles |= resembles(cell, under);
            }
        }
        if (headings + (years > 1 ? years : 0) > values) {
            return HEADER;
        }
        return values + years > 0 || resembles ? VALUES : NONE;
    }

    private static List<String> column(List<CsvRow> rows, int column) {
        return rows.stream()
                .map(row -> row.cell(column))
                .filter(cell -> !FieldReader.spellsNull(cell))
                .toList();
    }

    private static Kind usualKind(List<String> cells) {
        return cells.stream().map(Kind::of).collect(groupingBy(identity(), counting())).entrySet().stream()
                .filter(kind -> 2 * kind.getValue() > cells.size())
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(Kind.WORDS);
    }

    /** Whether the cell comes again further down, or differs from all those below only in its digits. */
    private static boolean resembles(String cell, List<String> under) {
        String shape = shape(cell);
        return under.contains(cell)
                || (!under.isEmpty()
                        && under.stream().map(HeaderEvidence::shape).allMatch(shape::equals));
    }

    private static String shape(String cell) {
        return cell.replaceAll("\\d+", "0");
    }
}
