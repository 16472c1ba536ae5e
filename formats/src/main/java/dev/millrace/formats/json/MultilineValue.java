package dev.millrace.formats.json;

import dev.millrace.formats.InputWindow;
import dev.millrace.schemas.field.Json;
import java.io.IOException;
import java.io.InputStream;
import java.util.OptionalLong;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.ObjectReadContext;

/** Tells one JSON value that is spread over lines from a line that was cut short and has other records after it. */
final class MultilineValue {
    private MultilineValue() {}

    /**
     * The line in which the value at the window's start ends, if it is valid JSON that far. One that is valid as far as
     * the window's limit is taken to end there.
     *
     * @param wait whether to wait for bytes that the stream does not have yet
     */
    static OptionalLong lastLine(InputWindow window, boolean wait) throws IOException {
        Syntax syntax = new Syntax(window, wait);
        try (JsonParser in = Json.FACTORY.createParser(ObjectReadContext.empty(), syntax)) {
            in.nextToken();
            in.skipChildren();
        } catch (JacksonException e) {
            if (e.getCause() instanceof IOException unreadable) {
                throw unreadable;
            }
            if (!syntax.reachedLimit) {
                return OptionalLong.empty();
            }
        }
        return OptionalLong.of(syntax.line);
    }

    /** The window's bytes, no more than a line at a time, and in ASCII so that their encoding does not matter. */
    private static final class Syntax extends InputStream {
        private final InputWindow window;
        private final boolean wait;
        private int index;
        private int previous;
        private long line;
        private boolean reachedLimit;

        Syntax(InputWindow window, boolean wait) {
            this.window = window;
            this.wait = wait;
            this.line = window.line();
        }

        @Override
        public int read() throws IOException {
            reachedLimit = index > window.limit();
            int b = reachedLimit || !(wait || window.has(index)) ? InputWindow.END : window.at(index);
            if (b != InputWindow.END) {
                line += previous == '\n' || (previous == '\r' && b != '\n') ? 1 : 0;
                previous = b;
                index++;
            }
            return b >= 0x80 ? '_' : b;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int count = 0;
            for (int b; count < length && (count == 0 || hasMoreOfLine()) && (b = read()) != InputWindow.END; ) {
                into[offset + count++] = (byte) b;
            }
            return count == 0 && length > 0 ? -1 : count;
        }

        private boolean hasMoreOfLine() throws IOException {
            return !InputWindow.isLineEnd(previous) && index <= window.limit() && window.has(index);
        }
    }
}
