package dev.millrace.runtime.kafka;

import static java.util.Objects.requireNonNull;

import dev.millrace.runtime.LossPolicy;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;

/** What to do when a reader's next offset is no longer in its topic. */
public final class MissingRecords {

    private MissingRecords() {}

    /** Reports what is missing. If that returns, the caller must move each of the failure's partitions. */
    public static void report(Consumer<?, ?> consumer, OffsetOutOfRangeException failure, LossPolicy losses) {
        Map<TopicPartition, Long> starts = consumer.beginningOffsets(failure.partitions());
        failure.offsetOutOfRangePartitions().forEach((partition, offset) -> {
            long start = requireNonNull(starts.get(partition));
            losses.report(
                    offset < start ? removed(partition.toString(), offset, start) : cut(partition.toString(), offset));
        });
    }

    public static String removed(String partition, long from, long to) {
        return "offsets %d to %d of %s were removed, probably by retention, before they were read"
                .formatted(from, to - 1, partition);
    }

    public static String cut(String partition, long readTo) {
        return "%s was read up to offset %d, but has been cut back since, so Kafka has lost records"
                .formatted(partition, readTo);
    }

    /** The first offset that has this time in milliseconds or a later one, or else the end. */
    public static long firstOffsetAt(Consumer<?, ?> consumer, TopicPartition partition, long time) {
        // The end is read first, so that a message which comes in between is not passed over.
        long end = requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
        OffsetAndTimestamp found =
                consumer.offsetsForTimes(Map.of(partition, time)).get(partition);
        return found == null ? end : found.offset();
    }
}
