package dev.millrace.schemas.format;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts CSV into records. A quote that is never properly closed costs only its own line: the lines that it would have
 * swallowed are read again as records.
 */
final class CsvFramer implements Framer {
    private static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');

    private final Window window;
    private final Origin origin;
    private final char delimiter;

    CsvFramer(Window window, String name, List<Field> fields) throws IOException {
        this.window = window;
        Layout.Csv layout = readHeader(name, fields);
        this.origin = new Origin(name, layout);
        this.delimiter = layout.delimiter();
    }

    private Layout.Csv readHeader(String name, List<Field> fields) throws IOException {
        if (!skipBlankLines(',')) {
            return new Layout.Csv(',', List.of());
        }
        Layout.Csv best = null;
        int bestLength = 0;
        for (char candidate : DELIMITERS) {
            int length = recordLength(candidate);
            List<String> cells = length < 0 ? List.of() : new CsvCells(candidate).texts(window.peek(length));
            Layout.Csv layout = new Layout.Csv(candidate, cells);
            if (best == null || score(layout, fields) > score(best, fields)) {
                best = layout;
                bestLength = length;
            }
        }
        check(requireNonNull(best), name, fields);
        window.skip(bestLength);
        return best;
    }

    private static long score(Layout.Csv layout, List<Field> fields) {
        return fields.stream().filter(field -> layout.columnOf(field) >= 0).count() * Integer.MAX_VALUE
                + layout.header().size();
    }

    private static void check(Layout.Csv layout, String name, List<Field> fields) {
        List<Field> absent =
                fields.stream().filter(field -> layout.columnOf(field) < 0).toList();
        List<Field> needed = absent.size() == fields.size()
                ? absent
                : absent.stream().filter(Field::required).toList();
        if (!needed.isEmpty()) {
            throw new MillraceException(
                    "%s has no column %s; its header has %s. Name a column with the field's \"from\"."
                            .formatted(
                                    name,
                                    needed.stream()
                                            .map(field -> Problem.quote(field.from()))
                                            .collect(joining(", ")),
                                    layout.header().stream()
                                            .limit(30)
                                            .map(Problem::quote)
                                            .collect(joining(", "))));
        }
    }

    @Override
    public @Nullable Frame next() throws IOException {
        if (!skipBlankLines(delimiter)) {
            return null;
        }
        int length = recordLength(delimiter);
        return length < 0 ? window.takeLine(origin) : window.take(origin, length);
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
            } else if (b != ' ' && b != separator) {
                break;
            }
        }
        return true;
    }

    /** The length of the record at the window's start, or -1 if its quoting is broken or it is over the limit. */
    private int recordLength(char separator) throws IOException {
        boolean cellStart = true;
        for (int i = 0; i <= window.limit(); i++) {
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
