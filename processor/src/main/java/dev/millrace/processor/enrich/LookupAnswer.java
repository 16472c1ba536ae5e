package dev.millrace.processor.enrich;

import dev.millrace.schemas.Problem;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a lookup gives for one key. No text in it holds a secret. */
public sealed interface LookupAnswer {
    LookupAnswer MISSING = new Missing("");

    /** The values of the lookup's fields, in their order. They are shared, and never changed. */
    record Found(@Nullable Object[] values) implements LookupAnswer {}

    /** The key was found, and its values are wrong; or it could not be looked up. */
    record Failed(String why) implements LookupAnswer {}

    /** The key was not found. */
    sealed interface Miss extends LookupAnswer {
        /** What the service said, or nothing. */
        String detail();
    }

    record Missing(String detail) implements Miss {}

    /** A result that has members, none of which is a field of the lookup. */
    record Unrecognized(List<String> members, String detail) implements Miss {}

    /** The answer in a parsed result, whose first {@code skip} values are its key. */
    static LookupAnswer of(@Nullable Object[] values, int skip, @Nullable Problem problem) {
        return problem != null
                ? new Failed(problem.detail())
                : new Found(Arrays.copyOfRange(values, skip, values.length));
    }
}
