package dev.millrace.sink.postgres;

import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchReader;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What must be known of a load's rows once they are encoded. Few are ever refused, so those are decoded again. */
final class LoadedRows {
    /** Rows that follow one another in a message, from this index there. */
    private record Stretch(byte[] message, int index) {}

    /** By the number of its first row. */
    private final NavigableMap<Integer, Stretch> stretches = new TreeMap<>();

    private final Map<Integer, Long> replays = new HashMap<>();
    private final BitSet late = new BitSet();
    private int size;
    private byte[] lastMessage = {};
    private int lastIndex;

    private byte[] decodedMessage = {};
    private @Nullable Batch decoded;

    int size() {
        return size;
    }

    void add(byte[] message, int index, Batch.Row row) {
        if (message != lastMessage || index != lastIndex + 1) {
            stretches.put(size, new Stretch(message, index));
        }
        lastMessage = message;
        lastIndex = index;
        if (row.raw().isReplay()) {
            replays.put(size, row.raw().replayOf());
        }
        if (row.late()) {
            late.set(size);
        }
        size++;
    }

    /** The IDs of the rejects that rows are replays of. */
    Collection<Long> replays() {
        return replays.values();
    }

    /** The numbers of all the rows, except replays whose reject's ID does not pass. */
    int[] choose(LongPredicate counts) {
        return IntStream.range(0, size)
                .filter(row -> replays.isEmpty() || counts.test(replays.getOrDefault(row, 0L)))
                .toArray();
    }

    boolean isLate(int row) {
        return late.get(row);
    }

    <T> T readAgain(int row, BiFunction<Batch, Batch.Row, T> reader) {
        Map.Entry<Integer, Stretch> stretch = stretches.floorEntry(row);
        if (decoded == null || decodedMessage != stretch.getValue().message()) {
            decodedMessage = stretch.getValue().message();
            decoded = BatchReader.read(decodedMessage);
        }
        return reader.apply(decoded, decoded.rows().get(stretch.getValue().index() + row - stretch.getKey()));
    }
}
