package dev.millrace.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.formats.InputWindow;
import dev.millrace.formats.TextDecoding;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.field.JsonPath;
import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;

/**
 * Follows one JSON document a byte at a time, and says where the array at a path starts and where the document ends.
 * It keeps nothing of the document but its place, so the stream may pause anywhere.
 */
final class DocumentScanner {
    private static final int MAX_NAME_BYTES = 4096;
    private static final int OFF_PATH = -1;

    enum Event {
        NONE,
        /** The byte opens the array. Its items need not be passed on to here, but its closing bracket must be. */
        ITEMS,
        END
    }

    /** An object or an array that is on the path, with the number of steps that lead to it. */
    private static final class Container {
        final int steps;
        final boolean array;
        int index;

        Container(int steps, boolean array) {
            this.steps = steps;
            this.array = array;
        }
    }

    private final JsonPath path;
    private final Deque<Container> onPath = new ArrayDeque<>();
    private long depthOffPath;
    private int stepsToNextValue;
    private boolean inString;
    private boolean escaped;
    private int last;
    private boolean found;

    /** The name that is being read, while it is that of a member of an object on the path. */
    private @Nullable ByteArrayOutputStream name;

    DocumentScanner(JsonPath path) {
        this.path = path;
    }

    /** Whether the path has led to an array, or to a null, which some services send for an empty one. */
    boolean hasItems() {
        return found;
    }

    /** Takes the document's next byte. The first is an opening bracket. */
    Event accept(int b) {
        if (InputWindow.isLineEnd(b)) {
            inString = false;
            escaped = false;
        } else if (inString) {
            acceptInString(b);
        } else if (!JsonValueSplitter.isSpace(b)) {
            Event event = depthOffPath > 0 ? acceptOffPath(b) : acceptOnPath(b);
            inString = b == '"';
            last = b;
            return event;
        }
        return Event.NONE;
    }

    private void acceptInString(int b) {
        inString = escaped || b != '"';
        escaped = !escaped && b == '\\';
        if (name != null && !inString) {
            stepsToNextValue = stepsTo(unescaped(name.toByteArray()));
            name = null;
        } else if (name != null && name.size() < MAX_NAME_BYTES) {
            name.write(b);
        }
    }

    private Event acceptOffPath(int b) {
        depthOffPath += b == '{' || b == '[' ? 1 : b == '}' || b == ']' ? -1 : 0;
        return Event.NONE;
    }

    private Event acceptOnPath(int b) {
        int steps = stepsToNextValue;
        stepsToNextValue = b == ':' ? steps : OFF_PATH;
        name = null;
        if ((b == '{' || b == '[') && steps != OFF_PATH && steps < path.length()) {
            onPath.push(new Container(steps, b == '['));
            stepsToNextValue = b == '[' ? stepsTo("0") : OFF_PATH;
        } else if (b == '{' || b == '[') {
            depthOffPath++;
        } else if (b == '}' || b == ']') {
            onPath.pop();
        } else if (b == ',' && onPath.element().array) {
            stepsToNextValue = stepsTo(Integer.toString(++onPath.element().index));
        } else if (b == '"' && !onPath.element().array && (last == '{' || last == ',')) {
            name = new ByteArrayOutputStream();
        }
        found |= steps == path.length() && (b == '[' || b == 'n');
        return steps == path.length() && b == '[' ? Event.ITEMS : onPath.isEmpty() ? Event.END : Event.NONE;
    }

    private int stepsTo(String member) {
        return path.namesAfter(onPath.element().steps).getOrDefault(member, OFF_PATH);
    }

    private static String unescaped(byte[] bytes) {
        String text = TextDecoding.text(bytes, 0, bytes.length);
        if (text.indexOf('\\') < 0) {
            return text;
        }
        try (JsonParser in = Json.parser(('"' + text + '"').getBytes(UTF_8))) {
            in.nextToken();
            return in.getString();
        } catch (JacksonException badEscape) {
            return text;
        }
    }
}
