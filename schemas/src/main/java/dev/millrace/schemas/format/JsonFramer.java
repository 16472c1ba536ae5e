package dev.millrace.schemas.format;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Cuts JSON into records: the items of a top-level array, or values that follow one another, as in JSON Lines. It only
 * counts brackets, and leaves the checking to the parser. A record that is cut short ends where the next one starts.
 */
final class JsonFramer implements Framer {
    private final Window window;
    private final Origin origin;
    private boolean inArray;
    private boolean seenBareValue;
    private int indent;

    JsonFramer(Window window, String name) {
        this.window = window;
        this.origin = new Origin(name, Layout.JSON);
    }

    @Override
    public @Nullable Frame next() throws IOException {
        for (int b = window.at(0); b != Window.END; b = window.at(0)) {
            if (b == '[' && !inArray && !seenBareValue) {
                inArray = true;
            } else if (b == ']' && inArray) {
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
        return b == ' ' || b == '\t' || Window.isLineEnd(b);
    }
}
