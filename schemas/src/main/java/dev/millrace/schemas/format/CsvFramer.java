package dev.millrace.schemas.format;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.schemas.field.Field;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts CSV into records. A quote that is never properly closed costs only its own line: the lines that it would have
 * swallowed are read again as records.
 */
final class CsvFramer implements Framer {
    private static final int MAX_TITLE_LINES = 20;

    /** Old Windows programs end a file with Ctrl-Z. */
    private static final int END_OF_FILE_MARK = 0x1A;

    private final Window window;
    private final Origin origin;
    private char delimiter;
    private byte[] headerLine = {};

    CsvFramer(Window window, String name, Dialect dialect, List<Field> fields) throws IOException {
        this.window = window;
        delimiter = requireNonNullElse(dialect.delimiter(), ',');
        Layout.Csv layout = !skipBlankLines(delimiter)
                ? new Layout.Csv(delimiter, false, List.of())
                : dialect.header().isEmpty() ? findHeader(dialect, fields) : givenHeader(dialect);
        if (!layout.header().isEmpty() || window.at(0) != Window.END) {
            CsvHeader.check(layout, name, fields);
        }
        origin = new Origin(name, CsvHeader.withDecimalMark(layout, fields, window.buffered()));
        delimiter = layout.delimiter();
    }

    /** The delimiter is the one that cuts the first row into the right number of cells. */
    private Layout.Csv givenHeader(Dialect dialect) throws IOException {
        char chosen = delimiter;
        for (char candidate : CsvHeader.delimiters(dialect)) {
            int end = recordEnd(0, candidate);
            if (end >= 0
                    && CsvHeader.reading(window.peek(end), candidate).header().size()
                            == dialect.header().size()) {
                chosen = candidate;
                break;
            }
        }
        return new Layout.Csv(chosen, chosen == ';', dialect.header());
    }

    /** Takes the first line that is plainly the header, or else the likeliest of the first few. Titles come before it. */
    private Layout.Csv findHeader(Dialect dialect, List<Field> fields) throws IOException {
        Layout.Csv best = new Layout.Csv(delimiter, false, List.of());
        int bestEnd = 0;
        int start = 0;
        for (int line = 0;
                line <= MAX_TITLE_LINES && window.at(start) != Window.END && !CsvHeader.isConvincing(best, fields);
                line++) {
            for (char candidate : CsvHeader.delimiters(dialect)) {
                int end = recordEnd(start, candidate);
                byte[] bytes = end < 0 ? new byte[0] : Arrays.copyOfRange(window.peek(end), start, end);
                Layout.Csv layout = CsvHeader.reading(bytes, candidate);
                if (end >= 0 && CsvHeader.isBetter(layout, best, fields, bestEnd < start)) {
                    best = layout;
                    bestEnd = end;
                    headerLine = bytes;
                }
            }
            start = nextLine(start, !CsvHeader.isConvincing(best, fields));
        }
        window.skip(bestEnd);
        return best;
    }

    private int nextLine(int from, boolean wanted) throws IOException {
        int i = from;
        while (wanted && i <= window.limit() && window.at(i) != Window.END && !Window.isLineEnd(window.at(i))) {
            i++;
        }
        while (wanted && i <= window.limit() && Window.isLineEnd(window.at(i))) {
            i++;
        }
        return i;
    }

    @Override
    public @Nullable Frame next() throws IOException {
        while (skipBlankLines(delimiter)) {
            int length = recordEnd(0, delimiter);
            Frame frame = length < 0 ? window.takeLine(origin) : window.take(origin, length);
            // Files that have been joined repeat their header.
            if (!Arrays.equals(frame.record().bytes(), headerLine)
                    || ((Layout.Csv) origin.layout()).header().size() < 2) {
                return frame;
            }
        }
        return null;
    }

    /** Skips lines that hold only spaces and delimiters. False at the end of the stream. */
    private boolean skipBlankLines(char separator) throws IOException {
        for (int i = 0; i <= window.limit(); i++) {
            int b = window.at(i);
            if (b == Window.END) {
                return false;
            }
            if (Window.isLineEnd(b)) {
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
        boolean cellStart = true;
        for (int i = start; i <= window.limit(); i++) {
            int b = window.at(i);
            if (b == Window.END || Window.isLineEnd(b)) {
                return i;
            }
            if (b == '"' && cellStart) {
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
        while (i <= window.limit() && window.at(i) != Window.END) {
            boolean quote = window.at(i) == '"';
            int next = window.at(i + 1);
            if (quote && next != '"') {
                return next == separator || next == ' ' || next == Window.END || Window.isLineEnd(next) ? i : -1;
            }
            i += quote ? 2 : 1;
        }
        return -1;
    }
}
