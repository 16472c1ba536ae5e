package dev.millrace.formats;

import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Layout;
import java.io.IOException;
import java.util.List;

/**
 * One way to write records. The producer cuts input into raw records with it, and the processor parses them, perhaps
 * much later and in another release. So a {@link Layout} that a format has once given out must stay readable.
 */
public interface RecordFormat {
    /** The extensions of files in this format, in lower case and with no dot. */
    default List<String> extensions() {
        return List.of();
    }

    /** Whether a media type, in lower case and with no parameters, implies this format. */
    default boolean hasMediaType(String type) {
        return false;
    }

    /** Whether a stream that starts with this text can be taken for this format. */
    default boolean recognizes(String start) {
        return false;
    }

    /** Which of {@link DialectReader#KEYS} apply to this format and not to all. */
    default List<String> settings() {
        return List.of();
    }

    /** Whether its records may hold text in other than ASCII, whose encoding is then worth checking. */
    default boolean hasText() {
        return true;
    }

    /** Cuts a stream into records. */
    Framer framer(InputWindow window, String name, Dialect dialect, List<Field> fields, InputWarnings warnings)
            throws IOException;

    /** Finds the records in a connection's lines. */
    LineReader lineReader(String peer, Dialect dialect, List<Field> fields, InputWarnings warnings);

    /** Whether a layout is one of this format's. */
    boolean reads(Layout layout);

    /** A parser for a layout that it {@link #reads}. */
    RecordParser parser(Layout layout, List<Field> fields);

    /** Whether any record of this layout can have a value for the field. */
    default boolean canSupply(Layout layout, Field field) {
        return true;
    }
}
