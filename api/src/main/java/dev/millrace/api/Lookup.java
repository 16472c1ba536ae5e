package dev.millrace.api;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Finds fields for records. Implement {@link Blocking} or {@link Async} in a public class with a public
 * constructor that takes no arguments. Millrace does the batching, limiting, caching, timing out and retrying.
 *
 * <p>A call returns a map of fields for each key that exists, and leaves out those that do not. It may be repeated
 * after a crash, so it should change nothing.
 */
public sealed interface Lookup {
    /** Called once, before any lookup, with the pipeline file's {@code settings}. A failure stops the processor. */
    default void open(Map<String, String> settings) throws Exception {}

    /** Called once, when the processor stops. */
    default void close() throws Exception {}

    /** A lookup that waits for its answer. Up to {@code concurrency} threads call it at once. */
    non-sealed interface Blocking extends Lookup {
        /** Finds up to {@code batch} keys. The thread is interrupted when the call times out. */
        Map<Key, Map<String, Object>> find(List<Key> keys) throws Exception;
    }

    /** A lookup that answers later. One thread makes all the calls, and it must not be kept waiting. */
    non-sealed interface Async extends Lookup {
        /** Starts to find up to {@code batch} keys. The future is cancelled when the call times out. */
        CompletableFuture<Map<Key, Map<String, Object>>> find(List<Key> keys);
    }
}
