package dev.millrace.schemas.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Json;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.CharConversionException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.SequenceInputStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;

/**
 * Cuts JSON into records: the items of a top-level array, or values that follow one another, as in JSON Lines. It only
 * counts brackets, and leaves the checking to the parser. A record that is cut short ends where the next one starts.
 */
final class JsonFramer implements Framer {
    /** Starts each record of RFC 7464's JSON text sequences. */
    private static final int RECORD_SEPARATOR = 0x1E;

    private final Window window;
    private final Origin origin;
    private final boolean onlyFirstArray;
    private boolean inArray;
    private boolean seenBareValue;
    private int indent;

    /** With {@code onlyFirstArray} the stream starts with an array, and whatever follows that is of no interest. */
    JsonFramer(Window window, String name, boolean onlyFirstArray) {
        this.onlyFirstArray = onlyFirstArray;
        this.window = window;
        this.origin = new Origin(name, Layout.JSON);
    }

    /** Reads the array at a dotted path in a document. */
    static Framer ofItems(InputStream in, String path, String name, ByteSize maxSize) throws IOException {
        PushbackInputStream text = new PushbackInputStream(in, 3);
        byte[] start = text.readNBytes(3);
        text.unread(new String(start, UTF_8).equals("\uFEFF") ? new byte[0] : start);
        try (JsonParser parser = Json.FACTORY.createParser(ObjectReadContext.empty(), new FilterInputStream(text) {
            @Override
            public void close() {}
        })) {
            boolean found = Json.seek(parser, path);
            if (found && parser.currentToken() == JsonToken.VALUE_NULL) {
                return () -> null;
            }
            if (!found || parser.currentToken() != JsonToken.START_ARRAY) {
                throw new MillraceException(name + " has no array at " + Problem.quote(path) + " (items)");
            }
            long line = parser.currentLocation().getLineNr();
            ByteArrayOutputStream readAhead = new ByteArrayOutputStream();
            readAhead.write('[');
            parser.releaseBuffered(readAhead);
            return new JsonFramer(
                    new Window(
                            new SequenceInputStream(new ByteArrayInputStream(readAhead.toByteArray()), text),
                            maxSize,
                            line),
                    name,
                    true);
        } catch (JacksonException e) {
            if (e.getCause() instanceof IOException unreadable && !(unreadable instanceof CharConversionException)) {
                throw unreadable;
            }
            throw new MillraceException(name + " is " + JsonRecordParser.explain(e), e);
        }
    }

    @Override
    public @Nullable Frame next() throws IOException {
        for (int b = window.at(0); b != Window.END; b = window.at(0)) {
            if (b == 0xEF && window.at(1) == 0xBB && window.at(2) == 0xBF) {
                window.skip(3); // Files that have been joined bring their byte-order marks with them.
                continue;
            }
            if (b == '[' && !inArray && !seenBareValue) {
                inArray = true;
            } else if (b == ']' && inArray) {
                if (onlyFirstArray) {
                    return null;
                }
                inArray = false;
            } else if (!isSpace(b) && b != ',') {
                seenBareValue |= !inArray;
                return b == '{' || inArray ? takeValue() : window.takeLine(origin);
            }
            indent = Window.isLineEnd(b) ? 0 : indent + 1;
            window.skip(1);
        }
        return null;
    }

    private Frame takeValue() throws IOException {
        boolean pretty = Window.isLineEnd(window.at(1));
        int depth = 0;
        boolean inString = false;
        boolean escaped = false;
        int length = 0; // Up to the last byte that is not a space.
        int last = 0;
        int column = -1; // Of this byte, while its line has had only spaces.
        for (int i = 0; ; i++) {
            if (i > window.limit()) {
                window.drop(i);
                i = 0;
                length = 0;
            }
            int b = window.at(i);
            if (b == Window.END) {
                return window.take(origin, length);
            }
            if (Window.isLineEnd(b)) {
                inString = false;
                escaped = false;
                column = 0;
            } else if (inString) {
                inString = escaped || b != '"';
                escaped = !escaped && b == '\\';
                length = i + 1;
            } else if (isSpace(b)) {
                column += column < 0 ? 0 : 1;
            } else {
                boolean nested = pretty && (last == '[' || last == ',' || last == ':');
                boolean startsNext = b == '{' && column >= 0 && column <= indent && !nested;
                if (startsNext || (depth == 0 && (b == ',' || b == ']'))) {
                    return window.take(origin, length);
                }
                inString = b == '"';
                depth += b == '{' || b == '[' ? 1 : b == '}' || b == ']' ? -1 : 0;
                length = i + 1;
                last = b;
                column = -1;
                if (depth <= 0 && (b == '}' || b == ']')) {
                    return window.take(origin, length);
                }
            }
        }
    }

    private static boolean isSpace(int b) {
        return b == ' ' || b == '\t' || b == RECORD_SEPARATOR || Window.isLineEnd(b);
    }
}
