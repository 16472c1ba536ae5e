package dev.millrace.processor.expression;

import dev.cel.common.values.CelByteString;
import dev.cel.runtime.CelFunctionBinding;
import dev.millrace.schemas.ByteSize;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Bounds the time and memory of one evaluation. A step is a character or a value that a function reads or makes. Steps
 * are counted before they are taken, and no clock is read, so a record has the same outcome on every machine.
 */
final class WorkLimit {
    /** Counts the whole of an argument, and lets it pass. */
    static final String READ = "@read";

    /** The same, for a list or a map whose text is not looked at. */
    static final String VISIT = "@visit";

    /** Takes a function's name and a list of its other arguments too, and counts what the call will cost. */
    static final String ESTIMATE = "@estimate";

    /** The functions that can cost far more than reading their arguments. */
    static final List<String> COSTLY =
            List.of("contains", "indexOf", "lastIndexOf", "split", "replace", "join", "matches");

    private static final int STEPS_PER_RECORD_BYTE = 32;
    private static final int STEPS_PER_NEW_VALUE = 16;
    private static final int STEPS_PER_RESULT_UNIT = 8;
    private static final int COMPARISONS_PER_STEP = 64;
    private static final int MAX_PATTERN_SIZE = 100_000;

    /** A counted repetition, with the end of the group that it repeats, if it does. */
    private static final Pattern REPETITION = Pattern.compile("([)E])?\\{(?:\\d*,)?(\\d{1,4}),?}");

    /** It is an {@link Error} because CEL catches every exception, and goes on with the loop that it came from. */
    static final class Exceeded extends Error {
        private static final long serialVersionUID = 1;

        private Exceeded(String message) {
            super(message, null, false, false);
        }
    }

    private static final class Meter {
        long steps;
    }

    private final long limit;

    @SuppressWarnings("ThreadLocalUsage") // CEL gives a function no context, and the limit is one pipeline's.
    private final ThreadLocal<Meter> meter = ThreadLocal.withInitial(Meter::new);

    WorkLimit(ByteSize maxRecordSize) {
        limit = STEPS_PER_RECORD_BYTE
                * Math.max(maxRecordSize.bytes(), ByteSize.megabytes(1).bytes());
    }

    @SuppressWarnings("Immutable") // Each thread has a meter of its own.
    List<CelFunctionBinding> bindings() {
        return List.of(
                CelFunctionBinding.from(READ, Object.class, value -> {
                    count(meter.get(), value, 1, 1);
                    return value;
                }),
                CelFunctionBinding.from(VISIT, Object.class, value -> {
                    count(meter.get(), value, 1, value instanceof String ? 1 : 0);
                    return value;
                }),
                CelFunctionBinding.from(ESTIMATE, List.of(Object.class, String.class, List.class), arguments -> {
                    spend(meter.get(), cost((String) arguments[1], arguments[0], (List<?>) arguments[2]));
                    return arguments[0];
                }));
    }

    /** Begins an evaluation on this thread. */
    void start() {
        meter.get().steps = 0;
    }

    /** Counts the writing of a result as JSON. It may hold one large value many times over. */
    void countResult(Object result) {
        if (result instanceof Collection || result instanceof Map) {
            count(meter.get(), result, STEPS_PER_RESULT_UNIT, STEPS_PER_RESULT_UNIT);
        }
    }

    private void count(Meter used, Object value, int perValue, int perCharacter) {
        spend(used, perValue + (long) perCharacter * length(value));
        if (value instanceof Collection<?> items) {
            items.forEach(item -> count(used, item, perValue, perCharacter));
        } else if (value instanceof Map<?, ?> map) {
            map.forEach((name, item) -> {
                count(used, name, perValue, perCharacter);
                count(used, item, perValue, perCharacter);
            });
        }
    }

    private static long length(Object value) {
        if (value instanceof String text) {
            return text.length();
        }
        if (value instanceof Decimal decimal) {
            return decimal.length();
        }
        return value instanceof CelByteString bytes ? bytes.size() : 0;
    }

    private void spend(Meter used, long steps) {
        used.steps += steps;
        if (used.steps > limit) {
            throw new Exceeded("the expression needs more than %d steps for this record (%d times record.max_size)"
                    .formatted(limit, STEPS_PER_RECORD_BYTE));
        }
    }

    private long cost(String function, Object target, List<?> arguments) {
        if (arguments.isEmpty() || !(arguments.get(0) instanceof String sought)) {
            return 0;
        }
        if (!(target instanceof String text)) {
            return target instanceof List<?> joined ? (long) joined.size() * sought.length() : 0;
        }
        if (function.equals("matches")) {
            return matching(text, sought);
        }
        long search = Math.max(0L, text.length() - sought.length()) * sought.length() / COMPARISONS_PER_STEP;
        if (search > limit) {
            return search;
        }
        return search
                + switch (function) {
                    case "split" -> occurrences(text, sought) * STEPS_PER_NEW_VALUE;
                    case "replace" -> occurrences(text, sought) * length(arguments.get(1));
                    default -> 0;
                };
    }

    private static long occurrences(String text, String sought) {
        if (sought.isEmpty()) {
            return text.length() + 1L;
        }
        long count = 0;
        for (int at = text.indexOf(sought); at >= 0; at = text.indexOf(sought, at + sought.length())) {
            count++;
        }
        return count;
    }

    private static long matching(String text, String pattern) {
        long size = expandedSize(pattern);
        if (size > MAX_PATTERN_SIZE) {
            throw new Exceeded(
                    "a pattern may have at most " + MAX_PATTERN_SIZE + " characters, with its repetitions written out");
        }
        return size * (STEPS_PER_NEW_VALUE + text.length());
    }

    /** An upper bound, which takes every repeated group to be inside the next. */
    private static long expandedSize(String pattern) {
        long size = 0;
        int counted = 0;
        for (Matcher repetition = REPETITION.matcher(pattern); size <= MAX_PATTERN_SIZE && repetition.find(); ) {
            int times = Math.max(1, Integer.parseInt(repetition.group(2)));
            size += repetition.start() - counted + 1;
            size = repetition.group(1) == null ? size + times : size * times;
            counted = repetition.end();
        }
        return size + pattern.length() - counted;
    }
}
