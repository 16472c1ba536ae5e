package dev.millrace.processor.enrich;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.common.collect.Lists;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.millrace.api.Key;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Tries one lookup on the keys of sample rows, a call at a time and without retries, until it finds one. */
public final class SampleLookup {
    private static final int MAX_KEYS = 20;
    private static final int MAX_FAILED_CALLS = 3;

    private final LookupStep step;
    private final LookupBackend backend;
    private final LookupWarnings warnings;

    public SampleLookup(Pipeline pipeline, LookupSpec spec, LookupBackend backend, Warnings warnings) {
        this.step = LookupStep.of(pipeline, pipeline.lookups().indexOf(spec));
        this.backend = backend;
        this.warnings = new LookupWarnings(spec, warnings);
    }

    /** The answer for each key that was tried, in order. What was found is put in the rows, for the next lookup. */
    public Map<Key, LookupAnswer> run(List<@Nullable Object[]> rows) {
        List<Key> keys = rows.stream()
                .map(step::keyOf)
                .filter(Objects::nonNull)
                .distinct()
                .limit(MAX_KEYS)
                .toList();
        Map<Key, LookupAnswer> answers = new LinkedHashMap<>();
        int failedCalls = 0;
        for (List<Key> batch : Lists.partition(keys, step.spec().limits().batch())) {
            try {
                Map<Key, LookupAnswer> reply = ask(batch);
                warnings.review(batch, reply);
                batch.forEach(key -> answers.put(key, reply.getOrDefault(key, LookupAnswer.MISSING)));
            } catch (CallFailure failure) {
                failedCalls++;
                batch.forEach(key -> answers.put(key, new LookupAnswer.Failed(failure.why())));
            }
            if (failedCalls == MAX_FAILED_CALLS
                    || answers.values().stream().anyMatch(LookupAnswer.Found.class::isInstance)) {
                break;
            }
        }
        for (@Nullable Object[] row : rows) {
            if (answers.get(step.keyOf(row)) instanceof LookupAnswer.Found found) {
                step.fill(row, found.values());
            }
        }
        return answers;
    }

    private Map<Key, LookupAnswer> ask(List<Key> keys) {
        if (backend instanceof LookupBackend.Local local) {
            return Map.of(keys.get(0), local.find(keys.get(0)));
        }
        LookupSpec.Limits limits = step.spec().limits();
        Future<Map<Key, LookupAnswer>> reply = ((LookupBackend.Remote) backend).call(keys);
        try {
            return requireNonNull(
                    Uninterruptibles.getUninterruptibly(reply, limits.timeout().toNanos(), NANOSECONDS));
        } catch (ExecutionException e) {
            throw CallFailure.of(e);
        } catch (TimeoutException e) {
            reply.cancel(true);
            throw CallFailure.timeout(limits.timeout());
        }
    }
}
