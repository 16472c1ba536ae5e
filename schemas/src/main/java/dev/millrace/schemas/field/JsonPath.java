package dev.millrace.schemas.field;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/**
 * A way into JSON, such as {@code stops.0.name} or {@code labels."app.io/name"}. A step is a member's name or an index
 * in an array. One in quotes is a whole name, with any quote in it doubled. Those that are not may also be parts of a
 * name that has dots in it.
 */
public final class JsonPath {
    public static final int MAX_LENGTH = 4000;
    public static final int MAX_STEPS = Json.MAX_NESTING;

    private static final Pattern STEP = Pattern.compile("\"((?:[^\"]++|\"\")*+)\"(?=\\.|\\z)|[^.]*+");

    /** For each step, the names that can start there, with the step that comes after each. */
    private final List<Map<String, Integer>> names = new ArrayList<>();

    private final String plain;

    private record Step(String name, boolean quoted) {}

    public JsonPath(String text) {
        List<Step> steps = isWithinLimits(text) ? steps(text) : List.of(new Step(text, true));
        for (int first = 0; first < steps.size(); first++) {
            names.add(namesFrom(steps, first));
        }
        names.get(0).putIfAbsent(text, steps.size()); // A name may have quotes of its own.
        plain = String.join(".", steps.stream().map(Step::name).toList());
    }

    /** A path that is not is taken as one name, since the ways to join its steps would fill the heap. */
    public static boolean isWithinLimits(String text) {
        return text.length() <= MAX_LENGTH && text.chars().filter(c -> c == '.').count() < MAX_STEPS;
    }

    private static List<Step> steps(String text) {
        List<Step> steps = new ArrayList<>();
        Matcher step = STEP.matcher(text);
        for (int at = 0; at <= text.length() && step.region(at, text.length()).lookingAt(); at = step.end() + 1) {
            String quoted = step.group(1);
            steps.add(quoted == null ? new Step(step.group(), false) : new Step(quoted.replace("\"\"", "\""), true));
        }
        return steps;
    }

    private static Map<String, Integer> namesFrom(List<Step> steps, int first) {
        Map<String, Integer> names = new LinkedHashMap<>();
        StringBuilder name = new StringBuilder(steps.get(first).name());
        names.put(name.toString(), first + 1);
        for (int next = first + 1;
                next < steps.size()
                        && !steps.get(first).quoted()
                        && !steps.get(next).quoted();
                next++) {
            names.put(name.append('.').append(steps.get(next).name()).toString(), next + 1);
        }
        return names;
    }

    /** The number of steps. */
    public int length() {
        return names.size();
    }

    /** The names that lead on once this many steps are taken, each with the number that are taken after it. */
    public Map<String, Integer> namesAfter(int steps) {
        return steps == length() ? Map.of() : names.get(steps);
    }

    /** The path without its quotes, as a format that has no nesting would spell it. */
    public String asName() {
        return plain;
    }

    /**
     * Goes from the value that the parser is at to the first one on this path.
     *
     * @param intoText whether a step may go into text that holds JSON, which takes another parser
     * @return the parser that is at that value; or null, with {@code in} at the end of the value where it began
     */
    @Nullable
    JsonParser follow(JsonParser in, boolean intoText) {
        return follow(in, 0, intoText);
    }

    private @Nullable JsonParser follow(JsonParser in, int taken, boolean intoText) {
        if (taken == length()) {
            return in;
        }
        if (intoText && in.currentToken() == JsonToken.VALUE_STRING) {
            String text = in.getString();
            return Json.looksNested(text) && Json.isValid(text) ? follow(Json.start(text), taken, true) : null;
        }
        if (!in.currentToken().isStructStart()) {
            return null;
        }
        boolean array = in.currentToken() == JsonToken.START_ARRAY;
        for (int i = 0; !in.nextToken().isStructEnd(); i++) {
            Integer next = namesAfter(taken).get(array ? Integer.toString(i) : in.currentName());
            if (!array) {
                in.nextToken();
            }
            JsonParser found = next == null ? null : follow(in, next, intoText);
            if (found != null) {
                return found;
            }
            in.skipChildren();
        }
        return null;
    }
}
