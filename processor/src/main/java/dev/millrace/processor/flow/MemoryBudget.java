package dev.millrace.processor.flow;

import dev.millrace.runtime.Meters;
import dev.millrace.schemas.ByteSize;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/**
 * Bounds the bytes that an instance's unfinished records take.
 *
 * <ul>
 *   <li>When it {@link #isFull}, the instance stops reading until records have finished.
 *   <li>Held records may be waiting for input, so they must never fill it. Beyond three quarters they leave early.
 *   <li>A quarter is enough to keep any lookup busy, so reading also stops when that much is waiting for answers.
 * </ul>
 */
public final class MemoryBudget {
    private static final ByteSize LARGEST_DEFAULT = ByteSize.megabytes(256);

    private final long limit;
    private final List<Share> shares = new CopyOnWriteArrayList<>();

    /** One partition's use. Only its own thread writes it. */
    final class Share implements AutoCloseable {
        private final AtomicLong unfinished = new AtomicLong();
        private final AtomicLong held = new AtomicLong();
        private final AtomicLong heldRecords = new AtomicLong();
        private final AtomicLong enriching = new AtomicLong();

        void update(long unfinishedBytes, long enrichingBytes, long heldBytes, long heldCount) {
            unfinished.lazySet(unfinishedBytes);
            enriching.lazySet(enrichingBytes);
            held.lazySet(heldBytes);
            heldRecords.lazySet(heldCount);
        }

        /** The most that this partition may hold: its even part, or all that the others leave if that is more. */
        long mayHold() {
            long forHeld = limit / 4 * 3;
            long even = forHeld / shares.size();
            return held.get() <= even ? even : Math.max(even, forHeld - sum(share -> share.held) + held.get());
        }

        /** The bytes for its cache of keys' state, which come on top of the budget. */
        long keyCache() {
            return limit / 4 / shares.size();
        }

        @Override
        public void close() {
            shares.remove(this);
        }
    }

    public MemoryBudget(ByteSize limit, Meters meters) {
        this.limit = limit.bytes();
        meters.gauge("memory.limit.bytes", "The budget for unfinished records", limit::bytes);
        meters.gauge("memory.used.bytes", "Memory that unfinished records take", () -> sum(share -> share.unfinished));
        meters.gauge(
                "held.bytes",
                "Memory that records take while they wait for their turn",
                () -> sum(share -> share.held));
        meters.gauge("held.records", "Records that wait for their turn", () -> sum(share -> share.heldRecords));
    }

    /** The budget where the pipeline file sets none. */
    public static ByteSize defaultFor(long heapBytes) {
        return new ByteSize(Math.min(LARGEST_DEFAULT.bytes(), heapBytes / 5 * 2));
    }

    Share open() {
        Share share = new Share();
        shares.add(share);
        return share;
    }

    public boolean isFull() {
        return sum(share -> share.unfinished) >= limit || sum(share -> share.enriching) >= limit / 4;
    }

    public boolean isUnused() {
        return sum(share -> share.unfinished) == 0;
    }

    /** Whether any record is waiting for a lookup. */
    public boolean isEnriching() {
        return sum(share -> share.enriching) > 0;
    }

    private long sum(Function<Share, AtomicLong> part) {
        long sum = 0;
        for (Share share : shares) {
            sum += part.apply(share).get();
        }
        return sum;
    }
}
