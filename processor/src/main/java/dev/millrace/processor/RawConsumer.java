package dev.millrace.processor;

import dev.millrace.processor.flow.MemoryBudget;
import dev.millrace.runtime.kafka.MissingRecords;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.NoOffsetForPartitionException;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * The consumer that Streams reads the raw topic with.
 *
 * <ul>
 *   <li>While the memory budget is full it returns no records. Unlike {@code KafkaStreams.pause()}, that leaves the
 *       punctuators running and the commits coming, and they are what frees the memory.
 *   <li>It starts a new partition at its beginning, but never skips records that retention has removed unread.
 * <li>It hands over each partition's messages as one {@link Bundle}.
 * </ul>
 */
final class RawConsumer extends KafkaConsumer<byte[], byte[]> {
    private static final Duration POLL_WHILE_ENRICHING = Duration.ofMillis(10);
    private static final Duration POLL_AT_REST = Duration.ofSeconds(1);
    private static final Duration REST_AFTER = Duration.ofSeconds(3);

    private final MemoryBudget budget;
    private final boolean skipMissing;

    /** The partitions that this class has paused for the length of one poll, and Streams has not. */
    private final Set<TopicPartition> heldBack = new HashSet<>();

    /** When there were last records to read or to finish, or state to restore. */
    private long busyAt = System.nanoTime();

    RawConsumer(Map<String, Object> settings, MemoryBudget budget, boolean skipMissing) {
        super(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        this.budget = budget;
        this.skipMissing = skipMissing;
    }

    @Override
    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
        if (budget.isFull()) {
            heldBack.addAll(assignment());
            heldBack.removeAll(paused());
            super.pause(heldBack);
        }
        try {
            ConsumerRecords<byte[], byte[]> polled = super.poll(timeout.isZero() ? timeout : pollTime(timeout));
            CommitPace.polled(hasMore());
            if (!polled.isEmpty() || !budget.isUnused() || !paused().isEmpty()) {
                busyAt = System.nanoTime();
            }
            return Bundle.wrap(polled);
        } catch (NoOffsetForPartitionException e) {
            seekToBeginning(e.partitions());
        } catch (OffsetOutOfRangeException e) {
            MissingRecords.skipOrThrow(this, e.offsetOutOfRangePartitions(), skipMissing);
        } finally {
            if (!heldBack.isEmpty()) {
                heldBack.retainAll(assignment());
                resume(heldBack);
                heldBack.clear();
            }
        }
        return ConsumerRecords.empty();
    }

    /** A record ends a poll at once, but Streams' other work has to wait for it. At rest there is none. */
    private Duration pollTime(Duration usual) {
        if (budget.isEnriching()) {
            return POLL_WHILE_ENRICHING;
        }
        return System.nanoTime() - busyAt > REST_AFTER.toNanos() ? POLL_AT_REST : usual;
    }

    /** A lag of one is nearly always the marker that ends a transaction. */
    private boolean hasMore() {
        for (TopicPartition partition : assignment()) {
            if (currentLag(partition).orElse(0) > 1) {
                return true;
            }
        }
        return false;
    }

    @Override
    public long position(TopicPartition partition) {
        try {
            return super.position(partition);
        } catch (NoOffsetForPartitionException e) {
            seekToBeginning(e.partitions());
            return super.position(partition);
        }
    }

    @Override
    public void pause(Collection<TopicPartition> partitions) {
        partitions.forEach(heldBack::remove);
        super.pause(partitions);
    }
}
