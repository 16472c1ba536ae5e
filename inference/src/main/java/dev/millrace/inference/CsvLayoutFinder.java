package dev.millrace.inference;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.Quote;
import dev.millrace.formats.csv.CsvLayout;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.record.RawRecord;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds a CSV file's delimiter, quoting and header, by cutting it up in each way and seeing which fits most rows. */
final class CsvLayoutFinder {
    private static final int MAX_ROWS = 1000;
    private static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');
    private static final String RARE_DELIMITERS = "\t|^~`\\;";

    private final Sample sample;
    private final @Nullable Charset encoding;
    private final List<String> notes = new ArrayList<>();

    CsvLayoutFinder(Sample sample, @Nullable Charset encoding) {
        this.sample = sample;
        this.encoding = encoding;
    }

    InferredSource find() throws IOException {
        Optional<CsvTable> columns = bestTable(Quote.DOUBLE);
        if (columns.isEmpty()) {
            columns = bestTable(Quote.NONE).filter(table -> table.delimiter() == '\t');
        }
        CsvTable table = columns.isPresent() ? columns.get() : oneColumn();
        Quote quote = quoteFor(table);
        if (quote == Quote.NONE) {
            notes.add("Guessed: quotes are ordinary characters, since more rows are read that way.");
            List<CsvRow> rows = firstRows(table.delimiter(), quote);
            table = CsvTable.among(table.delimiter(), rows).orElse(new CsvTable(table.delimiter(), rows, 0));
        }
        List<String> given = givenHeader(table);
        Character delimiter = columns.isEmpty() || !given.isEmpty() ? table.delimiter() : null;
        return new InferredSource(
                new Dialect(null, "", delimiter, given, encoding, quote),
                notes,
                new CsvFieldCollector(given.isEmpty() ? table.first().cells() : given, table.delimiter()));
    }

    private Optional<CsvTable> bestTable(Quote quote) throws IOException {
        List<CsvTable> tables = new ArrayList<>();
        for (char delimiter : DELIMITERS) {
            CsvTable.among(delimiter, firstRows(delimiter, quote)).ifPresent(tables::add);
        }
        return tables.stream().max(CsvTable.BY_FIT);
    }

    private CsvTable oneColumn() throws IOException {
        BitSet present = new BitSet();
        read(
                '\t',
                Quote.NONE,
                PipelineTrial.MAX_RECORDS,
                row -> row.text().chars().forEach(present::set));
        char unused = (char)
                RARE_DELIMITERS.chars().filter(c -> !present.get(c)).findFirst().orElse('\t');
        List<CsvRow> rows = firstRows(unused, Quote.DOUBLE);
        if (rows.isEmpty()) {
            throw sample.hasNoRecords();
        }
        notes.add("Guessed: the sample has one column, so the delimiter is a character that its values lack.");
        return new CsvTable(unused, rows, 0);
    }

    /** Without quoting, a cell that is rightly in quotes keeps them. That is usual only where tabs set cells apart. */
    private Quote quoteFor(CsvTable table) throws IOException {
        QuoteCounts with = counts(table, Quote.DOUBLE);
        if (with.suspect == 0) {
            return Quote.DOUBLE;
        }
        QuoteCounts without = counts(table, Quote.NONE);
        long gained = without.fitting - with.fitting;
        boolean headerIsQuoted =
                table.first().hasQuotedCell(table.delimiter()) && table.evidence() == HeaderEvidence.HEADER;
        boolean harmless = (without.misfits == 0 && table.delimiter() == '\t') || with.quoted <= gained;
        boolean onlyLineEnds =
                with.misfits == 0 && (table.delimiter() != '\t' || table.first().width() == 1);
        return gained > 0 && without.misfits <= with.misfits && harmless && !headerIsQuoted && !onlyLineEnds
                ? Quote.NONE
                : Quote.DOUBLE;
    }

    private static final class QuoteCounts {
        long fitting;
        long misfits;

        /** Rows that fit, and have a cell in quotes. */
        long quoted;

        /** Rows whose quotes are broken, or hold a line end. */
        long suspect;
    }

    private QuoteCounts counts(CsvTable table, Quote quote) throws IOException {
        QuoteCounts counts = new QuoteCounts();
        read(table.delimiter(), quote, Sample.MAX_RECORDS, row -> {
            if (row.line() >= table.first().line()) {
                boolean fits = row.fits(table.first());
                counts.fitting += fits ? 1 : 0;
                counts.misfits += fits ? 0 : 1;
                counts.quoted += fits && row.hasQuotedCell(table.delimiter()) ? 1 : 0;
                counts.suspect += row.width() == 0 || row.text().contains("\n") ? 1 : 0;
            }
        });
        return counts;
    }

    /** Names for the columns, or none if the file's own will do. */
    private List<String> givenHeader(CsvTable table) {
        CsvRow first = table.first();
        HeaderEvidence evidence = table.evidence();
        if (evidence == HeaderEvidence.VALUES) {
            notes.add(
                    "Guessed: the sample has no header, since line %d looks like a record. Rename the columns here and below."
                            .formatted(first.line()));
            return numbered(first);
        }
        if (CsvFieldCollector.usable(first.cells()).isEmpty()) {
            notes.add(
                    "Line %d gives no column a name of its own, so it is read as a record. Remove it if it is not one."
                            .formatted(first.line()));
            return numbered(first);
        }
        if (evidence == HeaderEvidence.NONE) {
            notes.add("Guessed: line %d is the header. If it is a record, name the columns with header: [a, b, ...]"
                    .formatted(first.line()));
        }
        table.titles()
                .forEach(title -> notes.add("Left out, as a title above the header: line %d, %s"
                        .formatted(title.line(), Problem.quote(title.text()))));
        return List.of();
    }

    private static List<String> numbered(CsvRow row) {
        return IntStream.rangeClosed(1, row.width())
                .mapToObj(n -> "column_" + n)
                .toList();
    }

    private List<CsvRow> firstRows(char delimiter, Quote quote) throws IOException {
        List<CsvRow> rows = new ArrayList<>();
        read(delimiter, quote, MAX_ROWS, rows::add);
        return rows;
    }

    /** A dialect with a header of its own makes a record of every row. */
    private void read(char delimiter, Quote quote, int maxRows, Consumer<CsvRow> reader) throws IOException {
        CsvLayout layout = new CsvLayout(delimiter, false, List.of(), quote, List.of());
        sample.read(
                new Dialect(Format.CSV, "", delimiter, List.of("row"), encoding, quote), List.of(), maxRows, frame -> {
                    RawRecord row = frame.record();
                    reader.accept(new CsvRow(row.line(), new String(row.bytes(), UTF_8), layout.texts(row.bytes())));
                });
    }
}
