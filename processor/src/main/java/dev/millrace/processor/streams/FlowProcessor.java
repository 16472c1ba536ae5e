package dev.millrace.processor.streams;

import static java.util.Objects.requireNonNull;

import dev.millrace.processor.flow.PartitionFlow;
import dev.millrace.processor.flow.PartitionOutput;
import dev.millrace.processor.flow.PartitionRecovery;
import dev.millrace.processor.flow.ProcessorResources;
import dev.millrace.schemas.topic.RawCodec;
import dev.millrace.schemas.topic.RawMessage;
import dev.millrace.schemas.topic.TopicNames;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.TopicNameExtractor;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** Drives one {@link PartitionFlow} from a Streams task. Streams initialises it again after the task has failed. */
final class FlowProcessor implements Processor<byte[], byte[], OutputAddress, byte[]> {
    private final ProcessorResources resources;
    private final TopicNames topics;
    private final KafkaPartitionLogs logs;

    private @Nullable TaskOutput attachment;

    FlowProcessor(ProcessorResources resources, KafkaPartitionLogs logs) {
        this.logs = logs;
        this.resources = resources;
        this.topics = new TopicNames(resources.pipeline().name());
    }

    @SuppressWarnings(
            "removal") // A partitioner's only abstract method is deprecated, so there is no other to implement.
    static Topology topology(
            ProcessorResources resources, KafkaPartitionLogs logs, Map<String, String> changelogSettings) {
        String raw = new TopicNames(resources.pipeline().name()).raw();

        return new Topology()
                // Streams needs a policy, but each task then says where to read.
                .addSource(
                        AutoOffsetReset.earliest(),
                        "raw",
                        new ByteArrayDeserializer(),
                        new ByteArrayDeserializer(),
                        raw)
                .addProcessor("flow", () -> new FlowProcessor(resources, logs), "raw")
                .addStateStore(
                        Stores.keyValueStoreBuilder(
                                        Stores.persistentKeyValueStore(TopicNames.STORE),
                                        Serdes.ByteArray(),
                                        Serdes.ByteArray())
                                .withLoggingEnabled(changelogSettings),
                        "flow")
                .addStateStore(new CommitHook.Builder(), "flow")
                .<OutputAddress, byte[]>addSink(
                        "out",
                        (TopicNameExtractor<OutputAddress, byte[]>) (address, value, context) -> address.topic(),
                        (topic, address) -> address.key(),
                        new ByteArraySerializer(),
                        (topic, address, value, partitions) ->
                                Optional.ofNullable(address.partition()).map(Set::of),
                        "flow");
    }

    @Override
    public void init(ProcessorContext<OutputAddress, byte[]> context) {
        TaskOutput fresh = new TaskOutput(context);
        attachment = fresh;
        CommitHook.attach(context, topics.raw(), fresh::checkpoint);
        fresh.wakeIn(Duration.ZERO);
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        requireNonNull(attachment).process(record);
    }

    @Override
    public void close() {
        if (attachment != null) {
            attachment.close();
            attachment = null;
        }
    }

    /** One life of the task, from its initialisation to its close. */
    private final class TaskOutput implements PartitionOutput {
        private static final Duration SOON = Duration.ofMillis(15);
        private static final long NOTHING_WAITS = Long.MAX_VALUE;

        private final ProcessorContext<OutputAddress, byte[]> context;
        private final int partition;
        private final PartitionRecovery recovery;
        private @Nullable PartitionFlow flow;
        private @Nullable Cancellable alarm;
        private boolean alarmIsSoon;
        /** When the first thing that is not yet committed was done. */
        private long uncommittedSince = NOTHING_WAITS;

        TaskOutput(ProcessorContext<OutputAddress, byte[]> context) {
            this.context = context;
            this.partition = context.taskId().partition();
            this.recovery =
                    logs.recover(resources, partition, new StreamsStore(context.getStateStore(TopicNames.STORE)));
        }

        /** Restoring can finish records, which Streams does not allow during {@code init}, so it is put off. */
        private PartitionFlow flow() {
            if (flow == null) {
                flow = recovery.open(this);
            }
            return flow;
        }

        void process(Record<byte[], byte[]> record) {
            PartitionFlow open = flow();
            PolledRecords poll = PolledRecords.in(record.headers());
            for (ConsumerRecord<byte[], byte[]> message : poll.messages()) {
                Header header = message.headers().lastHeader(RawMessage.HEADER);
                open.accept(
                        message.offset(),
                        PolledRecords.arrival(message),
                        message.key(),
                        message.value(),
                        header == null ? null : header.value());
            }
            open.advanceTo(poll.nextOffset());
            noteWork();
            if (!alarmIsSoon) {
                wakeIn(SOON);
            }
        }

        private void noteWork() {
            uncommittedSince = Math.min(uncommittedSince, context.currentSystemTimeMs());
        }

        /** Every punctuation costs a commit, so there is an alarm only while there is something to wake up for. */
        void wakeIn(Duration delay) {
            cancelAlarm();
            alarmIsSoon = delay.compareTo(SOON) <= 0;
            alarm = context.schedule(alarmIsSoon ? SOON : delay, PunctuationType.WALL_CLOCK_TIME, this::wake);
        }

        private void wake(long now) {
            Duration next = flow().wake();
            if (flow().hasUnsent()) {
                noteWork();
            }
            if (CommitPolicy.isDue(uncommittedSince, now)) {
                context.commit();
            }
            if (uncommittedSince != NOTHING_WAITS || flow().isEnriching()) {
                if (!alarmIsSoon) {
                    wakeIn(SOON);
                }
            } else if (flow().isRestless()) {
                wakeIn(next);
            } else {
                cancelAlarm();
            }
        }

        private void cancelAlarm() {
            if (alarm != null) {
                alarm.cancel();
                alarm = null;
                alarmIsSoon = false;
            }
        }

        void checkpoint() {
            if (flow != null) {
                flow.checkpoint();
            }
            uncommittedSince = NOTHING_WAITS;
        }

        @Override
        public void toRowsTopic(byte[] batch) {
            send(new OutputAddress(topics.rows(), partition, null), batch, new RecordHeaders());
        }

        @Override
        public void toRawTopic(int destination, RawMessage message) {
            RawCodec.Encoded encoded = RawCodec.encode(message);
            send(
                    new OutputAddress(topics.raw(), destination, null),
                    encoded.value(),
                    new RecordHeaders().add(RawMessage.HEADER, encoded.header()));
        }

        @Override
        public void toSinkTopic(String topic, byte @Nullable [] key, byte[] json) {
            send(new OutputAddress(topic, null, key), json, new RecordHeaders());
        }

        private void send(OutputAddress address, byte[] value, org.apache.kafka.common.header.Headers headers) {
            noteWork();
            context.forward(new Record<>(address, value, context.currentSystemTimeMs(), headers));
        }

        void close() {
            RawConsumer.ofThisThread().stop(new TopicPartition(topics.raw(), partition));
            cancelAlarm();
            if (flow != null) {
                flow.close();
                flow = null;
            }
        }
    }
}
