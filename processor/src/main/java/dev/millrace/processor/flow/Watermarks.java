package dev.millrace.processor.flow;

import dev.millrace.processor.checkpoint.PartitionSummary;
import dev.millrace.processor.sequence.Resequencer;
import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.topic.RawMessage;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/**
 * Says which records have waited long enough. Time is read only from the raw topic, as the moment at which Kafka took
 * each message, so a backlog is judged just as live traffic was.
 *
 * <ul>
 *   <li>When a wait is over by the wall clock and no message comes, the partition sends itself a tick. That lands behind
 *       whatever has arrived meanwhile, so nothing is given up while it is still unread.
 *   <li>A forwarded record's predecessor may be unread in any partition. It waits until all have passed its deadline,
 *       and those that say nothing are asked with a tick.
 * </ul>
 */
final class Watermarks {
    private static final long TICK_SPACING_MILLIS = 200;
    private static final long QUIET_MILLIS = 20;

    private final PartitionSummary summary;
    private final PartitionOutput output;
    private final int partition;
    private final int partitions;
    private final long waitMillis;
    private final LongSupplier wallClock;
    private long forwarded;

    /** The clock when it was last looked at, and the wall time at which it was first seen there. */
    private long clockSeen = -1;

    private long clockSeenAt;
    private long tickedAt;

    Watermarks(ProcessorResources resources, int partition, PartitionSummary summary, PartitionOutput output) {
        OrderSpec order = resources.pipeline().order();
        this.summary = summary;
        this.output = output;
        this.partition = partition;
        this.partitions = resources.partitions();
        this.waitMillis = order == null ? 0 : order.patience().toMillis();
        this.wallClock = resources.wallClock();
        heardFrom(partition, 0);
    }

    long direct() {
        return summary.watermark;
    }

    long forwarded() {
        return forwarded;
    }

    void advance(long arrival) {
        summary.clock = Math.max(summary.clock, arrival);
        if (summary.clock >= summary.graceUntil) {
            summary.watermark = Math.max(summary.watermark, summary.clock - waitMillis);
        }
    }

    /** Gives every held record a full wait from this moment. */
    void restartWaits(long arrival) {
        summary.graceUntil = arrival + waitMillis;
    }

    void endWaits() {
        summary.graceUntil = 0;
        summary.watermark = summary.clock;
    }

    void heardFrom(int source, long watermark) {
        summary.sourceWatermarks.merge(source, watermark, Math::max);
        forwarded = IntStream.range(0, partitions)
                .mapToLong(this::watermarkOf)
                .min()
                .orElseThrow();
    }

    private long watermarkOf(int source) {
        return summary.sourceWatermarks.getOrDefault(source, 0L);
    }

    /** Sends the ticks that the oldest held records need by now, and returns the milliseconds until they next may. */
    long tick(long oldestDirect, long oldestForwarded) {
        long now = wallClock.getAsLong();
        if (clockSeen != summary.clock) {
            clockSeen = summary.clock;
            clockSeenAt = now;
        }
        long untilDirect = Math.max(untilDue(oldestDirect, now), clockSeenAt + QUIET_MILLIS - now);
        long untilForwarded = untilDue(oldestForwarded, now);
        long until = Math.max(Math.min(untilDirect, untilForwarded), tickedAt + TICK_SPACING_MILLIS - now);
        if (until > 0) {
            return until;
        }
        tickedAt = now;
        if (untilDirect <= 0) {
            output.toRawTopic(partition, new RawMessage.Tick(RawMessage.Tick.NOBODY));
        }
        for (int source = 0; untilForwarded <= 0 && source < partitions; source++) {
            if (watermarkOf(source) < oldestForwarded) {
                output.toRawTopic(source, new RawMessage.Tick(partition));
            }
        }
        return TICK_SPACING_MILLIS;
    }

    private long untilDue(long arrival, long now) {
        if (arrival == Resequencer.NOTHING_HELD) {
            return Long.MAX_VALUE;
        }
        // Kafka's clock may be ahead of this machine's, but has run at least as long since it was last read.
        long kafkaTime = Math.max(now, clockSeen + now - clockSeenAt);
        return arrival <= summary.watermark ? 0 : Math.max(arrival + waitMillis, summary.graceUntil) - kafkaTime;
    }
}
