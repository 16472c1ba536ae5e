package dev.millrace.formats.csv;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.formats.ByteSearch;
import dev.millrace.formats.Quote;
import dev.millrace.formats.TextDecoding;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.ColumnDecimalMark;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.NumberSpellings;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The cells of one CSV record. Finding them copies nothing; only the cells that are asked for become text. */
final class CsvCells {
    static final int NO_MARK = 0;
    static final int SEVERAL_MARKS = -1;

    private final char delimiter;
    private final boolean quoting;
    private byte[] bytes = {};
    private int[] starts = new int[16];
    private int[] ends = new int[16];
    private int count;
    /** Whether a space comes before every unquoted cell, as in a file that was typed, and so is no part of it. */
    private boolean spaced;

    CsvCells(char delimiter, Quote quote) {
        this.delimiter = delimiter;
        this.quoting = quote == Quote.DOUBLE;
    }

    /** Finds the cells of a record. False if its quoting is broken. */
    boolean split(byte[] record) {
        bytes = record;
        count = 0;
        spaced = true;
        int spaces = 0;
        for (int at = 0; at <= bytes.length; at++) {
            int first = skipSpaces(at);
            spaces += at > 0 && first > at ? 1 : 0;
            if (first < bytes.length && isQuote(first)) {
                int closing = closingQuote(first + 1);
                at = skipSpaces(closing + 1);
                if (closing == bytes.length || (at < bytes.length && bytes[at] != delimiter)) {
                    return false;
                }
                add(first, closing + 1);
            } else {
                spaced &= at == 0 || first > at;
                int start = at;
                while (at < bytes.length && bytes[at] != delimiter) {
                    at++;
                }
                add(start, at);
            }
        }
        spaced &= spaces > 1;
        return true;
    }

    /** Every cell of a record, trimmed; none if its quoting is broken. */
    List<String> texts(byte[] record) {
        return split(record)
                ? IntStream.range(0, count)
                        .mapToObj(i -> requireNonNullElse(text(i), "").strip())
                        .toList()
                : List.of();
    }

    int count() {
        return count;
    }

    /** The count, without those empty cells at the end that make it more than this. */
    int countUpTo(int width) {
        int filled = count;
        while (filled > width && starts[filled - 1] == ends[filled - 1]) {
            filled--;
        }
        return filled;
    }

    /** The point or the comma in a cell, or else {@link #NO_MARK} or {@link #SEVERAL_MARKS}. */
    int onlyMark(int cell) {
        int at = ByteSearch.indexOfAny(bytes, starts[cell], ends[cell], '.', ',', ',');
        if (at < 0) {
            return NO_MARK;
        }
        return ByteSearch.indexOfAny(bytes, at + 1, ends[cell], '.', ',', ',') < 0 ? bytes[at] : SEVERAL_MARKS;
    }

    /** A cell's text. An empty cell is null, unless it is in quotes. */
    @Nullable
    String text(int cell) {
        int start = starts[cell];
        int end = ends[cell];
        if (start == end) {
            return null;
        }
        return isQuote(start)
                ? TextDecoding.text(bytes, start + 1, end - 1).replace("\"\"", "\"")
                : TextDecoding.text(bytes, start, end);
    }

    /** A cell's value for a field, in a column that has shown this decimal mark. */
    @Nullable
    Object value(int cell, FieldReader reader, ColumnDecimalMark mark) throws InvalidValueException {
        int start = spaced && cell > 0 && bytes[starts[cell]] == ' ' ? starts[cell] + 1 : starts[cell];
        int end = ends[cell];
        boolean pointIsDecimal = mark == ColumnDecimalMark.UNSEEN || mark.isPoint() || onlyMark(cell) == NO_MARK;
        Object number = pointIsDecimal ? reader.fromPlainNumber(bytes, start, end) : null;
        if (number != null || start == end) {
            return number;
        }
        int quote = isQuote(starts[cell]) ? 1 : 0;
        String text = TextDecoding.sureText(bytes, start + quote, end - quote);
        if (text == null) {
            throw new InvalidValueException(Reason.INVALID_VALUE, TextDecoding.DOUBTFUL);
        }
        if (mark != ColumnDecimalMark.UNSEEN && !FieldReader.spellsNull(text.strip())) {
            return reader.fromPlain(NumberSpellings.plain(text.strip(), mark));
        }
        return reader.fromText(quote == 0 ? text : text.replace("\"\"", "\""));
    }

    private boolean isQuote(int at) {
        return bytes[at] == '"' && quoting;
    }

    private int skipSpaces(int from) {
        int at = from;
        while (at < bytes.length && bytes[at] == ' ') {
            at++;
        }
        return at;
    }

    private int closingQuote(int from) {
        int at = from;
        while (at < bytes.length && (bytes[at] != '"' || (at + 1 < bytes.length && bytes[at + 1] == '"'))) {
            at += bytes[at] == '"' ? 2 : 1;
        }
        return at;
    }

    private void add(int start, int end) {
        if (count == starts.length) {
            starts = Arrays.copyOf(starts, count * 2);
            ends = Arrays.copyOf(ends, count * 2);
        }
        starts[count] = start;
        ends[count++] = end;
    }
}
