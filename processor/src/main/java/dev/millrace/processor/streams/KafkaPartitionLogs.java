package dev.millrace.processor.streams;

import dev.millrace.processor.checkpoint.CheckpointStore;
import dev.millrace.processor.flow.PartitionLogs;
import dev.millrace.processor.flow.PartitionRecovery;
import dev.millrace.processor.flow.ProcessorResources;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.LogReader;
import dev.millrace.runtime.kafka.PositionsTopic;
import dev.millrace.runtime.kafka.PublishedOffset;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchReader;
import dev.millrace.schemas.topic.TopicNames;
import dev.millrace.schemas.topic.WireReader;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.record.TimestampType;

/** Reads what the tasks of one run of Streams need for their {@link PartitionRecovery}, on clients that they share. */
final class KafkaPartitionLogs implements AutoCloseable {
    private final KafkaCluster kafka;
    private final TopicNames names;
    private final Admin admin;
    private final LogReader reader;

    KafkaPartitionLogs(KafkaCluster kafka, TopicNames names, Admin admin) {
        this.kafka = kafka;
        this.names = names;
        this.admin = admin;
        this.reader = new LogReader(kafka, IsolationLevel.READ_COMMITTED);
    }

    /** Checks a partition of the calling stream thread's, and has its consumer read from where the state stands. */
    synchronized PartitionRecovery recover(ProcessorResources resources, int number, CheckpointStore store) {
        Partition partition = new Partition(number);
        PartitionRecovery recovery = new PartitionRecovery(resources, number, store, partition);
        RawConsumer.ofThisThread().startAt(partition.raw, recovery.offset());
        return recovery;
    }

    @Override
    public synchronized void close() {
        reader.close();
    }

    private final class Partition implements PartitionLogs {
        private final TopicPartition raw;

        Partition(int number) {
            raw = new TopicPartition(names.raw(), number);
        }

        @Override
        public long rawStart() {
            return reader.start(raw);
        }

        @Override
        public long rawEnd() {
            return reader.end(raw);
        }

        @Override
        public OptionalLong firstRawAfter(long time, long before) {
            // The index also knows the times of markers and of aborted messages, so it only says where to begin.
            return reader
                    .findFirst(
                            raw,
                            reader.firstOffsetAt(raw, time + 1),
                            before,
                            message -> message.timestampType() == TimestampType.LOG_APPEND_TIME
                                    && message.timestamp() > time)
                    .stream()
                    .mapToLong(ConsumerRecord::offset)
                    .findFirst();
        }

        @Override
        public OptionalLong groupOffset() {
            OffsetAndMetadata committed =
                    RawConsumer.ofThisThread().committed(Set.of(raw)).get(raw);
            return committed == null ? OptionalLong.empty() : OptionalLong.of(committed.offset());
        }

        @Override
        public OptionalLong lastPublished(String rawTopicId) {
            if (idOf(names.positions()).isEmpty()) {
                return OptionalLong.empty();
            }
            return PublishedOffset.in(PositionsTopic.read(kafka, names), rawTopicId).values().stream()
                    .filter(published -> published.partition() == raw.partition())
                    .mapToLong(PublishedOffset::offset)
                    .max();
        }

        @Override
        public Optional<Batch.Progress> lastBatch() {
            return reader.findLast(new TopicPartition(names.rows(), raw.partition()), message -> {
                try {
                    return Optional.ofNullable(message.value())
                            .map(value -> BatchReader.read(value).progress());
                } catch (WireReader.Damaged someoneElses) {
                    return Optional.empty();
                }
            });
        }

        @Override
        public String changelogId() {
            return idOf(names.changelog()).orElseThrow(() -> new Outage(names.changelog() + " has been deleted"));
        }

        private Optional<String> idOf(String topic) {
            return kafka.ask(admin, unused -> Topics.idOf(admin, topic));
        }
    }
}
