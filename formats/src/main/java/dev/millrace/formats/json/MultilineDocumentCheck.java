package dev.millrace.formats.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.InputWarnings;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.RawRecord;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Warns if a connection starts with a JSON document that needs {@code items}, or that goes on in the next line. */
final class MultilineDocumentCheck {
    private static final int MAX_LINES = 50;
    private static final int MAX_BYTES = 64 * 1024;

    /** A line that opens a value, and ends with another opening or after a member. */
    private static final Pattern UNFINISHED = Pattern.compile("(?s)[{\\[](.*[{\\[]|.*[^}\\]],)?");

    private final boolean hasItems;
    private final List<Field> fields;
    private final InputWarnings warnings;
    private ByteArrayOutputStream start = new ByteArrayOutputStream(0);
    private String source = "";
    private int lines;
    private boolean done;

    MultilineDocumentCheck(Dialect dialect, List<Field> fields, InputWarnings warnings) {
        this.hasItems = !dialect.items().isEmpty();
        this.fields = fields;
        this.warnings = warnings;
    }

    void inspect(RawRecord line) {
        if (done) {
            return;
        }
        boolean spread = ++lines > 1
                || UNFINISHED
                        .matcher(new String(line.bytes(), ISO_8859_1).strip())
                        .matches();
        if (lines == 1) {
            source = line.source();
            if (spread) {
                warnings.tell(
                        "spread",
                        () -> source + " is only the start of a JSON document, but each line is read by itself;"
                                + " send each document in one line");
            }
        }
        start.writeBytes(line.bytes());
        Optional<ItemsHint> hint = hasItems ? Optional.empty() : ItemsHint.find(start.toByteArray(), fields);
        hint.ifPresent(found -> warnings.tell(
                "items",
                () -> "%s %s; %s, and send each document in one line"
                        .formatted(source, spread ? "starts a document" : "is read as one record", found.advice())));
        done = !spread || hasItems || hint.isPresent() || lines == MAX_LINES || start.size() > MAX_BYTES;
        if (done) {
            start = new ByteArrayOutputStream(0);
        }
    }
}
