package dev.millrace.formats.csv;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.InputWindow;
import dev.millrace.formats.Quote;
import dev.millrace.formats.TextDecoding;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts CSV into records. A quote that is never properly closed costs only its own line: the lines that it would have
 * swallowed are read again as records.
 */
final class CsvFramer implements Framer {
    static final String OFFER_OF_NO_QUOTES = "if quotes are ordinary characters here, give the source \"quote: none\"";

    private static final int MAX_TITLE_LINES = 20;
    private static final int BYTE_ORDER_MARK_BYTES = 3;

    /** Old Windows programs end a file with Ctrl-Z. */
    private static final int END_OF_FILE_MARK = 0x1A;

    private final InputWindow window;
    private final String name;
    private final List<Field> fields;
    private final Quote quote;
    private final InputWarnings warnings;
    private char delimiter;
    private byte[] headerLine = {};
    private int headerSum;
    private CsvLayout layout;
    private DecimalMarks marks;

    CsvFramer(InputWindow window, String name, Dialect dialect, List<Field> fields, InputWarnings warnings)
            throws IOException {
        this.window = window;
        this.name = name;
        this.fields = fields;
        this.quote = dialect.quote();
        this.warnings = warnings;
        delimiter = requireNonNullElse(dialect.delimiter(), ',');
        layout = !skipBlankLines(delimiter)
                ? CsvHeader.layout(List.of(), delimiter, quote)
                : dialect.header().isEmpty() ? findHeader(dialect) : givenHeader(dialect);
        if (!layout.header().isEmpty() || window.at(0) != InputWindow.END) {
            CsvHeader.check(layout, name, fields);
        }
        delimiter = layout.delimiter();
        marks = marksFor(layout);
    }

    private DecimalMarks marksFor(CsvLayout columns) {
        return new DecimalMarks(
                name,
                columns,
                fields,
                far -> far ? window.linesAhead(DecimalMarks.LOOK_AHEAD_BYTES) : window.bufferedLines(),
                warnings);
    }

    /** The delimiter is the one that cuts the first row into the right number of cells. */
    private CsvLayout givenHeader(Dialect dialect) throws IOException {
        char chosen = delimiter;
        for (char candidate : CsvHeader.delimiters(dialect)) {
            int end = recordEnd(0, candidate);
            if (end >= 0
                    && CsvHeader.reading(window.peek(end), candidate, quote)
                                    .header()
                                    .size()
                            == dialect.header().size()) {
                chosen = candidate;
                break;
            }
        }
        return CsvHeader.layout(dialect.header(), chosen, quote);
    }

    /** Takes the first line that is plainly the header, or else the likeliest of the first few. Titles come before it. */
    private CsvLayout findHeader(Dialect dialect) throws IOException {
        CsvLayout best = CsvHeader.layout(List.of(), delimiter, quote);
        int bestStart = 0;
        int bestEnd = 0;
        int start = 0;
        for (int line = 0;
                line <= MAX_TITLE_LINES && window.at(start) != InputWindow.END && !CsvHeader.isConvincing(best, fields);
                line++) {
            for (char candidate : CsvHeader.delimiters(dialect)) {
                int end = recordEnd(start, candidate);
                byte[] bytes = end < 0 ? new byte[0] : Arrays.copyOfRange(window.peek(end), start, end);
                CsvLayout reading = CsvHeader.reading(bytes, candidate, quote);
                if (end >= 0 && CsvHeader.isBetter(reading, best, fields, bestEnd < start)) {
                    best = reading;
                    bestStart = start;
                    bestEnd = end;
                    headerLine = bytes;
                }
            }
            start = nextLine(start, !CsvHeader.isConvincing(best, fields));
        }
        checkTitles(window.peek(bestStart), best);
        headerSum = sum(headerLine, 0);
        window.skip(bestEnd);
        return best;
    }

    /** A line above the header that fills every column may be a record, as in a file that was sorted with its header. */
    private void checkTitles(byte[] titles, CsvLayout header) {
        CsvCells cells = header.cells();
        TextDecoding.text(titles, 0, titles.length)
                .lines()
                .filter(line -> {
                    List<String> texts = cells.texts(line.getBytes(UTF_8));
                    return texts.size() > 1 && texts.size() == header.width() && !texts.contains("");
                })
                .findFirst()
                .ifPresent(line -> warnings.tell(
                        "titles",
                        () -> "%s: the lines above its header are not read, though %s looks like a row"
                                .formatted(name, Problem.quote(line))));
    }

    private int nextLine(int from, boolean wanted) throws IOException {
        int i = from;
        while (wanted
                && i <= window.limit()
                && window.at(i) != InputWindow.END
                && !InputWindow.isLineEnd(window.at(i))) {
            i++;
        }
        while (wanted && i <= window.limit() && InputWindow.isLineEnd(window.at(i))) {
            i++;
        }
        return i;
    }

    @Override
    public @Nullable Frame next() throws IOException {
        while (skipBlankLines(delimiter)) {
            int length = recordEnd(0, delimiter);
            Frame frame = length < 0 ? window.takeLine(marks.origin()) : window.take(marks.origin(), length);
            if (frame.problem() != null) {
                return frame;
            }
            // Files that have been joined repeat their header.
            if (!Arrays.equals(frame.record().bytes(), headerLine) || layout.width() < 2) {
                return row(frame);
            }
            readBy(CsvHeader.reading(headerLine, delimiter, quote));
        }
        return null;
    }

    @SuppressWarnings("ReferenceEquality") // The origin is replaced only when it changes.
    private Frame row(Frame frame) {
        RawRecord record = frame.record();
        if (takesOverAsHeader(record.bytes())) {
            return new Frame(
                    record, new Problem(Reason.MALFORMED, "this is another header; the rows below it are read by it"));
        }
        if (window.line() != record.line()) {
            checkForSwallowedRows(record);
        }
        Origin origin = marks.originOf(record.bytes());
        return origin == record.origin() ? frame : new Frame(new RawRecord(origin, record.line(), record.bytes()));
    }

    /** A file that was joined on may have the same columns in another order, or a byte-order mark before them. */
    private boolean takesOverAsHeader(byte[] row) {
        int from = row.length - headerLine.length;
        boolean sameLength = from == 0 || (from == BYTE_ORDER_MARK_BYTES && row[0] == (byte) 0xEF);
        if (!sameLength || layout.width() < 2 || sum(row, from) != headerSum) {
            return false;
        }
        CsvLayout other = CsvHeader.reading(Arrays.copyOfRange(row, from, row.length), delimiter, quote);
        if (!sorted(other.header()).equals(sorted(layout.header()))) {
            return false;
        }
        readBy(other);
        return true;
    }

    private void readBy(CsvLayout header) {
        if (!header.equals(layout)) {
            layout = header;
            marks = marksFor(header);
        }
    }

    private static int sum(byte[] bytes, int from) {
        int sum = 0;
        for (int i = from; i < bytes.length; i++) {
            sum += bytes[i];
        }
        return sum;
    }

    private static List<String> sorted(List<String> headings) {
        return headings.stream().sorted().toList();
    }

    /** An inch sign in one row can close a stray quote in another, and make a valid record of all between them. */
    private void checkForSwallowedRows(RawRecord record) {
        boolean eachLineIsARow = new String(record.bytes(), ISO_8859_1)
                .lines()
                .allMatch(line -> line.chars().filter(c -> c == delimiter).count() == layout.width() - 1);
        if (eachLineIsARow && layout.width() > 1) {
            warnings.tell(
                    "quotes",
                    () -> "%s: quotes make one record of lines %d to %d, though each looks like a row; %s"
                            .formatted(name, record.line(), window.line(), OFFER_OF_NO_QUOTES));
        }
    }

    /** Skips lines that hold only spaces and delimiters. False at the end of the stream. */
    private boolean skipBlankLines(char separator) throws IOException {
        for (int i = 0; i <= window.limit(); i++) {
            int b = window.at(i);
            if (b == InputWindow.END) {
                return false;
            }
            if (InputWindow.isLineEnd(b)) {
                window.skip(i + 1);
                i = -1;
            } else if (b != ' ' && b != '\t' && b != END_OF_FILE_MARK && b != separator) {
                break;
            }
        }
        return true;
    }

    /** The end of the record that starts here, or -1 if its quoting is broken or it is over the limit. */
    private int recordEnd(int start, char separator) throws IOException {
        int first = window.findLineEndOrQuote(start);
        if (first >= 0 && first <= window.limit() && window.at(first) != '"') {
            return first;
        }
        boolean cellStart = true;
        for (int i = start; i <= window.limit(); i++) {
            int b = window.at(i);
            if (b == InputWindow.END || InputWindow.isLineEnd(b)) {
                return i;
            }
            if (b == '"' && cellStart && quote == Quote.DOUBLE) {
                i = closingQuote(i + 1, separator);
                if (i < 0) {
                    return -1;
                }
            }
            cellStart = b == separator || (cellStart && b == ' ');
        }
        return -1;
    }

    private int closingQuote(int from, char separator) throws IOException {
        int i = from;
        while (i <= window.limit() && window.at(i) != InputWindow.END) {
            boolean isQuote = window.at(i) == '"';
            int next = window.at(i + 1);
            if (isQuote && next != '"') {
                return next == separator || next == ' ' || next == InputWindow.END || InputWindow.isLineEnd(next)
                        ? i
                        : -1;
            }
            i += isQuote ? 2 : 1;
        }
        return -1;
    }
}
