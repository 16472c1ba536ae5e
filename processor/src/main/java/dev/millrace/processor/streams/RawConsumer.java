package dev.millrace.processor.streams;

import static java.util.Objects.requireNonNull;

import dev.millrace.processor.flow.MemoryBudget;
import dev.millrace.runtime.Outage;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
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
 *   <li>It reads a partition from where its task says, and never resets an offset that is out of range.
 * <li>It hands over each partition's messages as one {@link PolledRecords}.
 * </ul>
 */
final class RawConsumer extends KafkaConsumer<byte[], byte[]> {
    private static final Duration POLL_WHILE_ENRICHING = Duration.ofMillis(10);
    private static final Duration POLL_AT_REST = Duration.ofSeconds(1);
    private static final Duration REST_AFTER = Duration.ofSeconds(3);

    private static final ThreadLocal<RawConsumer> OF_THREAD = new ThreadLocal<>();

    private final MemoryBudget budget;

    /** The partitions whose tasks have said where to read. */
    private final Set<TopicPartition> started = new HashSet<>();

    /** The partitions that this class has paused for the length of one poll, and Streams has not. */
    private final Set<TopicPartition> heldBack = new HashSet<>();

    /** When there were last records to read or to finish, or state to restore. */
    private long busyAt = System.nanoTime();

    RawConsumer(Map<String, Object> settings, MemoryBudget budget) {
        super(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        this.budget = budget;
    }

    /** The consumer of the calling stream thread, which has polled before any of its tasks runs. */
    static RawConsumer ofThisThread() {
        return requireNonNull(OF_THREAD.get());
    }

    void startAt(TopicPartition partition, long offset) {
        seek(partition, offset);
        started.add(partition);
    }

    void stop(TopicPartition partition) {
        started.remove(partition);
    }

    @Override
    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
        OF_THREAD.set(this);
        if (budget.isFull()) {
            heldBack.addAll(assignment());
            heldBack.removeAll(paused());
            super.pause(heldBack);
        }
        try {
            ConsumerRecords<byte[], byte[]> polled = super.poll(timeout.isZero() ? timeout : pollTime(timeout));
            CommitPolicy.polled(hasMore());
            if (!polled.isEmpty() || !budget.isUnused() || !paused().isEmpty()) {
                busyAt = System.nanoTime();
            }
            return PolledRecords.wrap(polled, started);
        } catch (NoOffsetForPartitionException e) {
            seekToBeginning(e.partitions());
        } catch (OffsetOutOfRangeException e) {
            if (!Collections.disjoint(started, e.partitions())) {
                throw new Outage(
                        "the raw topic no longer has " + e.offsetOutOfRangePartitions() + "; checking what is missing",
                        e);
            }
            seekToBeginning(e.partitions());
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
        } catch (InvalidOffsetException e) {
            // Until its task has said where to read, any position will do.
            if (!Collections.disjoint(started, e.partitions())) {
                throw e;
            }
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
