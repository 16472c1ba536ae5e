package dev.millrace.formats.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A short cut for the commonest record: one flat object, in ASCII, with no escapes and nothing wrong. It gives up on
 * anything else, and so never has to explain. Starting Jackson for such a record takes longer than this does in all.
 */
final class FlatJsonParser {
    private static final int MAX_MEMBERS = 64;
    private static final int MAX_NUMBER_LENGTH = 30;
    private static final int GIVE_UP = -1;

    /** What {@code indexOf} gives for a name that no field reads, and for one that takes more than a short cut. */
    static final int UNWANTED = -1;

    static final int INTRICATE = -2;

    private final FieldReader[] readers;
    private final ToIntFunction<String> indexOf;

    // The last record's names, by their place in it, which are nearly always the next record's too.
    private final byte[][] names = new byte[MAX_MEMBERS][];
    private final int[] indexes = new int[MAX_MEMBERS];

    FlatJsonParser(List<Field> fields, ToIntFunction<String> indexOf) {
        this.readers = fields.stream().map(FieldReader::new).toArray(FieldReader[]::new);
        this.indexOf = indexOf;
    }

    /** Fills in the values and returns true, or else leaves them all null. */
    boolean read(byte[] record, @Nullable Object[] values) {
        int at = skipSpaces(record, 0);
        for (int member = 0; member < MAX_MEMBERS && isAt(record, at, member == 0 ? '{' : ','); member++) {
            at = readMember(record, skipSpaces(record, at + 1), member, values);
            if (isAt(record, at, '}') && skipSpaces(record, at + 1) == record.length) {
                return hasField(member + 1);
            }
        }
        Arrays.fill(values, 0, readers.length, null);
        return false;
    }

    private boolean hasField(int members) {
        for (int member = 0; member < members; member++) {
            if (indexes[member] != UNWANTED) {
                return true;
            }
        }
        return false;
    }

    /** Returns where the next comma or brace should be. */
    private int readMember(byte[] record, int start, int member, @Nullable Object[] values) {
        int nameEnd = stringEnd(record, start);
        int colon = nameEnd == GIVE_UP ? GIVE_UP : skipSpaces(record, nameEnd);
        if (!isAt(record, colon, ':')) {
            return GIVE_UP;
        }
        int index = indexAt(member, record, start + 1, nameEnd - 1);
        int from = skipSpaces(record, colon + 1);
        int to = isAt(record, from, '"') ? stringEnd(record, from) : wordEnd(record, from);
        return index != INTRICATE && to > from && store(record, from, to, index, values)
                ? skipSpaces(record, to)
                : GIVE_UP;
    }

    private int indexAt(int member, byte[] record, int from, int to) {
        byte[] known = names[member];
        if (known == null || !Arrays.equals(known, 0, known.length, record, from, to)) {
            names[member] = Arrays.copyOfRange(record, from, to);
            indexes[member] = indexOf.applyAsInt(ascii(record, from, to));
        }
        return indexes[member];
    }

    private boolean store(byte[] record, int from, int to, int index, @Nullable Object[] values) {
        boolean quoted = record[from] == '"';
        if (index == UNWANTED) {
            return quoted || FieldReader.isPlainNumber(record, from, to) || isLiteral(ascii(record, from, to));
        }
        if (values[index] != null) {
            return false; // The name has come before.
        }
        try {
            Object value = quoted
                    ? readers[index].fromText(ascii(record, from + 1, to - 1))
                    : readers[index].fromPlainNumber(record, from, to);
            if (value == null && !quoted) {
                String word = ascii(record, from, to);
                if (isLiteral(word)) {
                    value = word.equals("null") ? null : readers[index].fromText(word);
                } else if (FieldReader.isPlainNumber(record, from, to)
                        && readers[index].field().type() == FieldType.TEXT) {
                    value = word;
                } else {
                    return false;
                }
            }
            values[index] = value;
            return true;
        } catch (InvalidValueException e) {
            return false;
        }
    }

    private static boolean isLiteral(String word) {
        return word.equals("null") || word.equals("true") || word.equals("false");
    }

    /** Just after the closing quote. Bytes beyond ASCII are negative, so they end it as control characters do. */
    private static int stringEnd(byte[] record, int start) {
        for (int i = start + 1;
                isAt(record, start, '"') && i < record.length && record[i] >= ' ' && record[i] != '\\';
                i++) {
            if (record[i] == '"') {
                return i + 1;
            }
        }
        return GIVE_UP;
    }

    private static int wordEnd(byte[] record, int start) {
        int at = start;
        while (at < record.length && at - start < MAX_NUMBER_LENGTH && record[at] > ',' && record[at] != '}') {
            at++;
        }
        return at;
    }

    private static int skipSpaces(byte[] record, int from) {
        int at = from;
        while (at < record.length && record[at] == ' ') {
            at++;
        }
        return at;
    }

    private static boolean isAt(byte[] record, int at, char wanted) {
        return at >= 0 && at < record.length && record[at] == wanted;
    }

    private static String ascii(byte[] record, int from, int to) {
        return new String(record, from, to - from, ISO_8859_1);
    }
}
