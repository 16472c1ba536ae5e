package dev.millrace.database.load;

import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchReader;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What must be known of a load's rows once they are encoded. Few are ever refused, so those are decoded again. */
final class LoadedRows {
    /** Where a row is: its message, and its index among the rows there. */
    record Place(BatchMessage message, int index) {}

    /** Each stretch of rows that follow one another in a message, by the number of its first row. */
    private final NavigableMap<Integer, Place> stretches = new TreeMap<>();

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

    void add(BatchMessage message, int index, Batch.Row row) {
        if (message.bytes() != lastMessage || index != lastIndex + 1) {
            stretches.put(size, new Place(message, index));
        }
        lastMessage = message.bytes();
        lastIndex = index;
        if (row.raw().isReplay()) {
            replays.put(size, row.raw().replayOf());
        }
        if (row.late()) {
            late.set(size);
        }
        size++;
    }

    /** The numbers of all the rows, except replays of other rejects than these. */
    int[] choose(Set<Long> rejects) {
        return IntStream.range(0, size)
                .filter(row -> replays.isEmpty() || !replays.containsKey(row) || rejects.contains(replays.get(row)))
                .toArray();
    }

    boolean isLate(int row) {
        return late.get(row);
    }

    Place placeOf(int row) {
        Map.Entry<Integer, Place> stretch = stretches.floorEntry(row);
        return new Place(stretch.getValue().message(), stretch.getValue().index() + row - stretch.getKey());
    }

    Batch readAgain(BatchMessage message) {
        if (decoded == null || decodedMessage != message.bytes()) {
            decodedMessage = message.bytes();
            decoded = BatchReader.read(decodedMessage);
        }
        return decoded;
    }
}
