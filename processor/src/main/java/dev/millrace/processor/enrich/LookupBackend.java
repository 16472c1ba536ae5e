package dev.millrace.processor.enrich;

import dev.millrace.api.Key;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Where a lookup's answers come from. */
public sealed interface LookupBackend extends AutoCloseable {
    /** A backend in memory, which any thread may ask. */
    non-sealed interface Local extends LookupBackend {
        LookupAnswer find(Key key);
    }

    /** A backend that takes time. */
    non-sealed interface Remote extends LookupBackend {
        /**
         * Starts one call without blocking. Keys that its result leaves out are missing. It should fail with a
         * {@link CallFailure}, and give up if the future is cancelled.
         */
        CompletableFuture<Map<Key, LookupAnswer>> call(List<Key> keys);
    }

    @Override
    void close();
}
