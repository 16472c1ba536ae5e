package dev.millrace.processor.streams;

import dev.millrace.processor.checkpoint.CheckpointStore;
import java.util.function.BiPredicate;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** A task's changelogged store, as the checkpoint sees it. */
record StreamsStore(KeyValueStore<byte[], byte[]> store) implements CheckpointStore {
    @Override
    public byte @Nullable [] get(byte[] key) {
        return store.get(key);
    }

    @Override
    public void put(byte[] key, byte[] value) {
        store.put(key, value);
    }

    @Override
    public void delete(byte[] key) {
        store.put(key, null); // The store's own delete would first read the old value.
    }

    @Override
    public void scan(byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor) {
        try (KeyValueIterator<byte[], byte[]> entries = store.range(from, to)) {
            for (boolean more = true; more && entries.hasNext(); ) {
                KeyValue<byte[], byte[]> entry = entries.next();
                more = visitor.test(entry.key, entry.value);
            }
        }
    }
}
