package dev.millrace.inference;

import dev.millrace.inference.HeaderEvidence.Kind;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One way to see a file's first rows as a table.
 *
 * @param start the index of the table's first row; those before it are titles
 */
record CsvTable(char delimiter, List<CsvRow> rows, int start) {
    /** Of two delimiters that fit as many rows, the wrong one cuts through values. A comma is often part of one. */
    static final Comparator<CsvTable> BY_FIT = Comparator.comparingLong(CsvTable::fitting)
            .thenComparingLong(CsvTable::typedCells)
            .thenComparingInt(table -> table.first().width())
            .thenComparing(table -> table.delimiter() != ',');

    private static final int MAX_TITLES = 20;
    private static final int ONE_MISFIT_IN = 10;

    /** The table of several columns that most of the rows fit, if there is one. */
    static Optional<CsvTable> among(char delimiter, List<CsvRow> rows) {
        return IntStream.range(0, Math.min(rows.size(), MAX_TITLES + 1))
                .mapToObj(start -> new CsvTable(delimiter, rows, start))
                .filter(table -> table.first().width() > 1 && !table.startsWithTitle())
                .reduce((best, next) -> best.yieldsTo(next) ? next : best)
                .filter(table -> !table.isOneColumn());
    }

    CsvRow first() {
        return rows.get(start);
    }

    List<CsvRow> titles() {
        return rows.subList(0, start);
    }

    private List<CsvRow> below() {
        return rows.subList(start + 1, rows.size());
    }

    HeaderEvidence evidence() {
        return HeaderEvidence.of(first(), below());
    }

    private long fitting() {
        return below().stream().filter(row -> row.fits(first())).count();
    }

    private long typedCells() {
        return rows.get(rows.size() - 1).cells().stream()
                .filter(cell -> Kind.of(cell) != Kind.WORDS)
                .count();
    }

    private boolean yieldsTo(CsvTable lower) {
        long gained = lower.fitting() - fitting();
        return gained == 0 ? lower.isHeadedBetterThan(this) : gained > 0 && !isHeadedBetterThan(lower);
    }

    /** A header stays the header even if most rows are too short or too long for it. */
    private boolean isHeadedBetterThan(CsvTable other) {
        return evidence() == HeaderEvidence.HEADER && other.evidence() != HeaderEvidence.HEADER;
    }

    /** A spreadsheet pads a title with empty cells to the width of the table. */
    private boolean startsWithTitle() {
        long fuller = below().stream()
                .filter(row -> row.filledWidth() > first().filledWidth() && row.values() >= 2 * first().values())
                .count();
        return first().filledWidth() < first().width() && 2 * fuller > below().size();
    }

    /** Whether the delimiter only happens to be in some values of a single column. */
    private boolean isOneColumn() {
        long undivided = below().stream().filter(row -> row.width() == 1).count();
        if (start == 0 || titles().stream().anyMatch(title -> title.width() > 1)) {
            return 2 * undivided > below().size() + 1 || (undivided > 0 && undivided == below().size());
        }
        HeaderEvidence evidence = evidence();
        if (evidence == HeaderEvidence.HEADER) {
            return false;
        }
        return below().isEmpty()
                || undivided * ONE_MISFIT_IN > below().size()
                || titles().size() > below().size() + 1
                || (delimiter == ',' && rows.stream().skip(start).allMatch(CsvTable::isOneValue));
    }

    /** Such as {@code 1,5} or {@code Smith, Ada}. */
    private static boolean isOneValue(CsvRow row) {
        return row.text().matches("[^,]*+(, [^,]*+)++") || Kind.of(row.text()) == Kind.NUMBER;
    }
}
