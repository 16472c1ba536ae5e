package dev.millrace.processor.lookup;

import static java.util.stream.Collectors.joining;

import dev.millrace.api.Key;
import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.processor.enrich.LookupAnswer;
import dev.millrace.processor.enrich.LookupKeys;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Secrets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gathers the results of one call, each of which names its own key. Of several for a key, the first counts. */
final class CallResults {
    private final LookupSpec spec;
    private final Map<Key, LookupAnswer> answers = new LinkedHashMap<>();

    CallResults(LookupSpec spec) {
        this.spec = spec;
    }

    /** Turns what a backend gave into the fields' values, in place. Returns the first thing that is wrong, or null. */
    static @Nullable Problem convert(List<FieldReader> readers, @Nullable Object[] values) {
        Problem problem = null;
        for (int i = 0; i < values.length; i++) {
            Field field = readers.get(i).field();
            try {
                values[i] = readers.get(i).fromObject(values[i]);
                if (values[i] == null && field.required()) {
                    throw new InvalidValueException(Reason.MISSING_FIELD, "a value is required");
                }
            } catch (InvalidValueException e) {
                values[i] = null;
                problem = problem != null ? problem : e.in(field.name());
            }
        }
        return problem;
    }

    /** The answer for a result that has only these members, none of them a field. */
    static LookupAnswer unrecognized(List<String> members, Secrets secrets, String more) {
        List<String> names =
                members.stream().map(secrets::hide).map(Problem::quote).toList();
        return new LookupAnswer.Unrecognized(
                names, Problem.oneLine("it has none of the lookup's fields, only " + String.join(", ", names) + more));
    }

    /** A problem quotes the value that is wrong, which came from the service. */
    static @Nullable Problem hide(@Nullable Problem problem, Secrets secrets) {
        return problem == null ? null : new Problem(problem.reason(), secrets.hide(problem.detail()));
    }

    /** Takes the values of {@link LookupSpec#matchAndFields}. */
    void add(@Nullable Object[] values, @Nullable Problem problem) {
        Key key = LookupKeys.leading(values, spec.match().size());
        if (key == null) {
            // Were it passed over, a wrong "match" would make every key look missing.
            throw new CallFailure(
                    CallFailure.Kind.ERROR,
                    "a result does not hold its key in "
                            + spec.match().stream()
                                    .map(field -> Problem.quote(field.from()))
                                    .collect(joining(" and ")) + "; set \"match\"");
        }
        answers.putIfAbsent(key, LookupAnswer.of(values, spec.match().size(), problem));
    }

    Map<Key, LookupAnswer> answers() {
        return answers;
    }
}
