package dev.millrace.processor.enrich;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.millrace.api.Key;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The last few keys that worked, with which a service can be tested. */
final class ProbeKeys {
    private static final int KEPT = 4;
    private static final int WANTED_TO_CHOOSE_FROM = 1000;

    /** The latest first. */
    private final List<Key> keys = new ArrayList<>();

    private volatile @Nullable Key latest;

    boolean isEmpty() {
        return keys.isEmpty();
    }

    int size() {
        return keys.size();
    }

    /** Any thread may ask. */
    @Nullable
    Key latest() {
        return latest;
    }

    void add(Key key) {
        keys.remove(key);
        keys.add(0, key);
        if (keys.size() > KEPT) {
            keys.remove(KEPT);
        }
        latest = key;
    }

    void removeUnlessLast(Key key) {
        if (keys.size() > 1 && keys.remove(key)) {
            latest = keys.get(0);
        }
    }

    void clear() {
        keys.clear();
        latest = null;
    }

    /** Keys that worked may have gone bad, so after two of them they take turns with those that are wanted. */
    Key choose(int failedProbes, Set<Key> wanted, RandomGenerator random) {
        if (keys.isEmpty() || (failedProbes > 0 && failedProbes % 2 == 0)) {
            return requireNonNull(
                    Iterables.get(wanted, random.nextInt(Math.min(wanted.size(), WANTED_TO_CHOOSE_FROM))));
        }
        return keys.get((failedProbes + 1) / 2 % keys.size());
    }
}
