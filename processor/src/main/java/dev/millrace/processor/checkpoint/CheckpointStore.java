package dev.millrace.processor.checkpoint;

import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** A sorted key-value store whose writes commit together with the partition's input offset and its output. */
public interface CheckpointStore {
    /** For state that need not outlive the process. */
    CheckpointStore NOWHERE = new CheckpointStore() {
        @Override
        public byte @Nullable [] get(byte[] key) {
            return null;
        }

        @Override
        public void put(byte[] key, byte[] value) {}

        @Override
        public void delete(byte[] key) {}

        @Override
        public void scan(byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor) {}
    };

    byte @Nullable [] get(byte[] key);

    void put(byte[] key, byte[] value);

    void delete(byte[] key);

    /** Visits the entries from one key up to another, both included, for as long as the visitor returns true. */
    void scan(byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor);

    /** Visits every entry. The visitor may write or delete the one that it is given. */
    default void forEach(BiConsumer<byte[], byte[]> visitor) {
        scan(new byte[] {0}, new byte[] {(byte) 0xFF}, (key, value) -> {
            visitor.accept(key, value);
            return true;
        });
    }
}
