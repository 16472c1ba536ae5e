package dev.millrace.formats.json;

import dev.millrace.formats.Frame;
import dev.millrace.formats.InputWindow;
import dev.millrace.schemas.record.Origin;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Cuts JSON values from a window. It only counts brackets, and leaves the checking to the parser. A value that is cut
 * short ends where the next one starts: at a brace that opens a line, and is indented no further than the value was.
 */
final class JsonValueSplitter {
    /** Starts each record of RFC 7464's JSON text sequences. */
    private static final int RECORD_SEPARATOR = 0x1E;

    /** Settles whether such a brace belongs to the value after all, when it is in a place where JSON could have it. */
    @FunctionalInterface
    interface Spreading {
        boolean keepsWhole() throws IOException;
    }

    /** How far an oversized value had come when its bytes were let go, in case the stream pauses after that. */
    private record Progress(
            boolean pretty, boolean whole, int depth, boolean inString, boolean escaped, int last, int column) {}

    private final InputWindow window;
    private final Origin origin;
    private final Spreading spreading;
    private int indent;
    private boolean cutShort;
    private @Nullable Progress oversized;

    JsonValueSplitter(InputWindow window, Origin origin, Spreading spreading) {
        this.window = window;
        this.origin = origin;
        this.spreading = spreading;
    }

    static boolean isSpace(int b) {
        return b == ' ' || b == '\t' || b == RECORD_SEPARATOR || InputWindow.isLineEnd(b);
    }

    /** Whether a value may come after this byte. */
    static boolean precedesValue(int b) {
        return b == '[' || b == ',' || b == ':';
    }

    /** Passes over the window's first byte, which is between values. */
    void skip(int b) {
        indent = InputWindow.isLineEnd(b) ? 0 : indent + 1;
        window.skip(1);
    }

    /** Measures indents from the window's start, whatever came before it in the line. */
    void resetIndent() {
        indent = 0;
    }

    /** Whether the window is inside a value, which only {@link #take} can go on with. */
    boolean isMidValue() {
        return oversized != null;
    }

    /** Whether the last value ended with a bracket still open. */
    boolean wasCutShort() {
        return cutShort;
    }

    Frame take() throws IOException {
        Progress before = oversized;
        boolean pretty = before == null ? InputWindow.isLineEnd(window.at(1)) : before.pretty;
        boolean whole = before != null && before.whole;
        int depth = before == null ? 0 : before.depth;
        boolean inString = before != null && before.inString;
        boolean escaped = before != null && before.escaped;
        int last = before == null ? 0 : before.last;
        int column = before == null ? -1 : before.column; // Of this byte, while its line has had only spaces.
        int length = 0; // Up to the last byte that is not a space.
        for (int i = 0; ; i++) {
            if (i > window.limit()) {
                window.drop(i);
                oversized = new Progress(pretty, whole, depth, inString, escaped, last, column);
                i = 0;
                length = 0;
            }
            int b = window.at(i);
            if (b == InputWindow.END) {
                return end(length, depth);
            }
            if (InputWindow.isLineEnd(b)) {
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
                if (b == '{' && column >= 0 && column <= indent) {
                    whole = precedesValue(last) && (pretty || whole || (oversized == null && spreading.keepsWhole()));
                    if (!whole) {
                        return end(length, depth);
                    }
                }
                if (depth == 0 && (b == ',' || b == ']')) {
                    return end(length, depth);
                }
                inString = b == '"';
                depth += b == '{' || b == '[' ? 1 : b == '}' || b == ']' ? -1 : 0;
                length = i + 1;
                last = b;
                column = -1;
                if (depth <= 0 && (b == '}' || b == ']')) {
                    return end(length, depth);
                }
            }
        }
    }

    private Frame end(int length, int depth) {
        oversized = null;
        cutShort = depth > 0;
        return window.take(origin, length);
    }
}
