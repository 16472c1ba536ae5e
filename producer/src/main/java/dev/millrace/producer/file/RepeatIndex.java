package dev.millrace.producer.file;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a new file repeats the records of one that has been read.
 *
 * <p>It does if it has enough of that file's {@link RecordSample}, or the same {@link FirstRowsDigest}. A position from the
 * first release has neither. Its file is known by all its records together, or under its own name by its last record or
 * by all those before that.
 */
final class RepeatIndex {
    private static final int MAX_FILES = 10_000;
    private static final int ALWAYS_ENOUGH = 4;
    private static final int FILTER_MASK = (1 << 22) - 1;

    private record Entry(String id, FilePosition position, long[] sample) {}

    /** By ID, the least lately read first. */
    private final Map<String, Entry> entries = new LinkedHashMap<>();

    private final Map<Long, List<Entry>> byFingerprint = new HashMap<>();
    private final Map<String, List<Entry>> byFirstRows = new HashMap<>();

    /** Has a bit for the end of each fingerprint that was ever indexed, which spares most records the map. */
    private final BitSet filter = new BitSet();

    void put(String id, FilePosition position) {
        remove(id);
        Entry entry = new Entry(
                id, position, position.sample() == null ? new long[0] : RecordSample.decode(position.sample()));
        entries.put(id, entry);
        for (long fingerprint : entry.sample()) {
            byFingerprint
                    .computeIfAbsent(fingerprint, unused -> new ArrayList<>(1))
                    .add(entry);
            filter.set((int) fingerprint & FILTER_MASK);
        }
        if (position.firstRows() != null) {
            byFirstRows
                    .computeIfAbsent(position.firstRows(), unused -> new ArrayList<>(1))
                    .add(entry);
        }
        if (entries.size() > MAX_FILES) {
            remove(entries.keySet().iterator().next());
        }
    }

    /** Keeps what is known under an ID that is about to be given to other contents. */
    void release(String id) {
        Entry old = entries.get(id);
        if (old != null) {
            remove(id);
            put(UUID.randomUUID().toString(), old.position());
        }
    }

    private void remove(String id) {
        Entry old = entries.remove(id);
        if (old == null) {
            return;
        }
        for (long fingerprint : old.sample()) {
            unindex(byFingerprint, fingerprint, id);
        }
        if (old.position().firstRows() != null) {
            unindex(byFirstRows, old.position().firstRows(), id);
        }
    }

    private static <K> void unindex(Map<K, List<Entry>> index, K key, String id) {
        index.computeIfPresent(key, (unused, holders) -> {
            holders.removeIf(holder -> holder.id().equals(id));
            return holders.isEmpty() ? null : holders;
        });
    }

    /** Starts to compare a file, which is read from its start under this ID, with all the others. */
    Comparison compare(SourceFile file, String id) {
        return new Comparison(file.name(), id);
    }

    final class Comparison {
        private final String name;
        private final String id;
        private final Set<Long> found = new HashSet<>();
        private final Map<String, Integer> matches = new HashMap<>();
        private final Map<Long, List<FilePosition>> unsampledByLength = new HashMap<>();
        private @Nullable FilePosition unsampledNamesake;

        private Comparison(String name, String id) {
            this.name = name;
            this.id = id;
            for (Entry entry : entries.values()) {
                FilePosition position = entry.position();
                if (position.sample() == null && position.records() > 0) {
                    unsampledByLength
                            .computeIfAbsent(position.records(), unused -> new ArrayList<>())
                            .add(position);
                    unsampledNamesake = position.name().equals(name) ? position : unsampledNamesake;
                }
            }
        }

        /** Takes the record that the tracker has just passed. Returns the file that is repeated, if that settles it. */
        Optional<FilePosition> after(FilePosition.Builder builder) {
            String firstRows = builder.newFirstRows();
            for (Entry other : firstRows == null ? List.<Entry>of() : byFirstRows.getOrDefault(firstRows, List.of())) {
                if (!other.id().equals(id)) {
                    return Optional.of(other.position());
                }
            }
            long fingerprint = builder.lastFingerprint();
            List<Entry> holders = filter.get((int) fingerprint & FILTER_MASK) ? byFingerprint.get(fingerprint) : null;
            if (holders != null && found.add(fingerprint)) {
                for (Entry holder : holders) {
                    if (!holder.id().equals(id) && matches.merge(holder.id(), 1, Integer::sum) >= enough(holder)) {
                        return Optional.of(holder.position());
                    }
                }
            }
            return unsampledByLength.isEmpty() ? Optional.empty() : amongUnsampled(builder);
        }

        /** Two files may have a few records in common by chance. Under one name, less is enough. */
        private int enough(Entry other) {
            int size = other.sample().length;
            return Math.min(ALWAYS_ENOUGH, other.position().name().equals(name) ? (size + 2) / 3 : size / 2 + 1);
        }

        private Optional<FilePosition> amongUnsampled(FilePosition.Builder builder) {
            if (unsampledNamesake != null && builder.sharesAPartWith(unsampledNamesake)) {
                return Optional.of(unsampledNamesake);
            }
            List<FilePosition> asLong = unsampledByLength.get(builder.records());
            return asLong == null
                    ? Optional.empty()
                    : asLong.stream().filter(builder::agreesWith).findFirst();
        }
    }
}
