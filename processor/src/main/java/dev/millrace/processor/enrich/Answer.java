package dev.millrace.processor.enrich;

import dev.millrace.schemas.Problem;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What a lookup gives for one key. */
public sealed interface Answer {
    Answer MISSING = new Missing();

    /** The values of the lookup's fields, in their order. They are shared, and never changed. */
    record Found(@Nullable Object[] values) implements Answer {}

    record Missing() implements Answer {}

    record Failed(String why) implements Answer {}

    /** The answer in a parsed result, whose first {@code skip} values are its key. */
    static Answer of(@Nullable Object[] values, int skip, @Nullable Problem problem) {
        return problem != null
                ? new Failed(problem.detail())
                : new Found(Arrays.copyOfRange(values, skip, values.length));
    }
}
