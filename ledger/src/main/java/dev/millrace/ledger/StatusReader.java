package dev.millrace.ledger;

import static java.util.stream.Collectors.toMap;

import dev.millrace.database.LedgerReader;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.topic.TopicNames;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** Reads a pipeline's ledger and lag. One instance serves one thread. */
public final class StatusReader {
    /**
     * A pipeline at one moment.
     *
     * @param unread the records in the raw topic of which the database knows nothing yet
     * @param processorLag the offsets of the raw topic that the processor has not committed
     * @param sinkLag the offsets of the rows topic that the sink has not stored
     */
    public record Report(Ledger ledger, long unread, long processorLag, long sinkLag) {}

    private final KafkaCluster kafka;
    private final TopicNames names;
    private final UnreadRecords unread;

    public StatusReader(KafkaCluster kafka, TopicNames names) {
        this.kafka = kafka;
        this.names = names;
        this.unread = new UnreadRecords(kafka);
    }

    public Report report(LedgerReader ledgerReader) {
        LedgerReader.Snapshot snapshot = ledgerReader.snapshot();
        Optional<Topics> topics = Topics.find(kafka, names);
        if (topics.isEmpty()) {
            return new Report(new StoredProgress(snapshot, new Topics(names, 0, "", "", (short) 0)).ledger(0), 0, 0, 0);
        }
        StoredProgress stored = new StoredProgress(snapshot, topics.get());
        long unreadRecords = unread.count(stored);
        return kafka.admin(admin -> {
            Map<TopicPartition, OffsetAndMetadata> committed = admin.listConsumerGroupOffsets(names.processor())
                    .partitionsToOffsetAndMetadata()
                    .get();
            return new Report(
                    stored.ledger(unreadRecords),
                    unreadRecords,
                    lag(
                            admin,
                            topics.get().partitionsOf(names.raw()),
                            partition -> Optional.ofNullable(committed.get(partition))
                                    .map(OffsetAndMetadata::offset)
                                    .orElse(0L)),
                    lag(
                            admin,
                            topics.get().partitionsOf(names.rows()),
                            partition -> stored.rowsOffset(partition.partition())));
        });
    }

    /** A single offset is not counted: it is nearly always the marker that ends a transaction. */
    private static long lag(Admin admin, List<TopicPartition> partitions, ToLongFunction<TopicPartition> position)
            throws ExecutionException, InterruptedException {
        return admin
                .listOffsets(
                        partitions.stream().collect(toMap(partition -> partition, partition -> OffsetSpec.latest())))
                .all()
                .get()
                .entrySet()
                .stream()
                .mapToLong(end -> end.getValue().offset() - position.applyAsLong(end.getKey()))
                .filter(lag -> lag > 1)
                .sum();
    }
}
