package dev.millrace.ledger;

import static java.util.stream.Collectors.toMap;

import dev.millrace.database.LedgerReader;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.topic.Batch;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;

/** What the database has stored, read against the topics as they are now. */
public record StoredProgress(LedgerReader.Snapshot snapshot, Topics topics) {
    private Stream<LedgerReader.PartitionProgress> current() {
        return snapshot.partitions().stream().filter(stored -> stored.topicId().equals(topics.rowsId()));
    }

    private Optional<LedgerReader.PartitionProgress> stored(int partition) {
        return current().filter(stored -> stored.partition() == partition).findFirst();
    }

    /** The first offset of a raw partition that the stored counts do not cover. */
    long rawOffset(int partition) {
        return stored(partition)
                .map(LedgerReader.PartitionProgress::progress)
                .filter(progress -> progress.topicId().equals(topics.rawId()))
                .map(Batch.Progress::offset)
                .orElse(0L);
    }

    long rowsOffset(int partition) {
        return stored(partition).map(LedgerReader.PartitionProgress::offset).orElse(0L);
    }

    /** The ledger, given how many records lie beyond the {@link #rawOffset}s. */
    public Ledger ledger(long unread) {
        return new Ledger(
                snapshot.partitions().stream()
                        .map(LedgerReader.PartitionProgress::counts)
                        .reduce(OutcomeCounts.NONE, OutcomeCounts::plus),
                unread
                        + current()
                                .mapToLong(stored -> stored.progress().pending())
                                .sum(),
                snapshot.gaps());
    }

    /** Whether every record up to these raw offsets has had its outcome stored. */
    public boolean isSettledThrough(Map<Integer, Long> offsets, KafkaCluster kafka) {
        return offsets.entrySet().stream().allMatch(end -> rawOffset(end.getKey()) > end.getValue())
                && ledger(0).pending() == 0
                && current().mapToLong(stored -> stored.progress().replaying()).sum() == 0
                && isWithinRawTopic(kafka);
    }

    /** An offset beyond the end was reached before the log was cut, and says nothing of what is there now. */
    private boolean isWithinRawTopic(KafkaCluster kafka) {
        return kafka
                .admin(admin -> admin.listOffsets(
                                topics.partitionsOf(topics.names().raw()).stream()
                                        .collect(toMap(partition -> partition, partition -> OffsetSpec.latest())))
                        .all()
                        .get())
                .entrySet()
                .stream()
                .allMatch(end ->
                        rawOffset(end.getKey().partition()) <= end.getValue().offset());
    }
}
