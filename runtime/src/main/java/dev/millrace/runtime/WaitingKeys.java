package dev.millrace.runtime;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The keys that have held records the longest, as each partition of this process last reported them. */
public final class WaitingKeys {
    public static final int SHOWN = 10;

    /** A key with this many held records, the oldest of which arrived at this time in milliseconds. */
    public record Wait(String key, int records, long since) {}

    private final Map<Integer, List<Wait>> byPartition = new ConcurrentHashMap<>();

    public void report(int partition, List<Wait> waits) {
        byPartition.put(partition, waits);
    }

    public List<Wait> longest() {
        return byPartition.values().stream()
                .flatMap(List::stream)
                .sorted(Comparator.comparingLong(Wait::since))
                .limit(SHOWN)
                .toList();
    }
}
