package dev.millrace.processor.enrich;

import dev.millrace.api.Key;
import java.util.BitSet;

/**
 * Remembers which keys a service has answered, in one megabyte. It is two Bloom filters that take turns, so it knows at
 * least the last 250,000 keys, and takes about one new key in forty for an old one.
 */
final class AnsweredKeys {
    private static final int INDEX_BITS = 22;
    private static final int KEYS_PER_FILTER = 250_000;
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private BitSet current = new BitSet();
    private BitSet previous = new BitSet();
    private int keys;

    /** Returns whether the key is new. */
    boolean add(Key key) {
        long hash = key.hashCode() * GOLDEN_RATIO;
        int first = (int) (hash >>> (Long.SIZE - INDEX_BITS));
        int second = (int) (((hash ^ (hash >>> Integer.SIZE)) * GOLDEN_RATIO) >>> (Long.SIZE - INDEX_BITS));
        if (current.get(first) && current.get(second)) {
            return false;
        }
        boolean isNew = !(previous.get(first) && previous.get(second));
        if (++keys > KEYS_PER_FILTER) {
            previous = current;
            current = new BitSet();
            keys = 1;
        }
        current.set(first);
        current.set(second);
        return isNew;
    }
}
