package dev.millrace.sink;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.database.DatabaseWriter;
import dev.millrace.database.WriteSize;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.InstanceIdentity;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.kafka.ClientMetrics;
import dev.millrace.runtime.kafka.MissingRecords;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchReader;
import dev.millrace.schemas.topic.WireReader;
import io.micrometer.core.instrument.binder.kafka.KafkaClientMetrics;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Moves batches from the rows topic to a destination, until it is stopped or something fails.
 *
 * <ul>
 *   <li>This thread encodes one load while another writes the one before. There is never a third.
 *   <li>The offsets in the database are the only ones. Whenever they might differ from the consumer's, what is in hand
 *       is dropped and read again.
 * </ul>
 */
final class BatchLoader implements ConsumerRebalanceListener, AutoCloseable {
    private static final Duration IDLE_POLL = Duration.ofMillis(100);
    private static final Duration POLL_AT_REST = Duration.ofSeconds(1);
    private static final Duration REST_AFTER = Duration.ofSeconds(3);
    private static final Duration BUSY_WAIT = Duration.ofMillis(10);
    private static final Duration PASS_INTERVAL = Duration.ofSeconds(2);
    private static final Duration SLOW_WRITE = Duration.ofSeconds(10);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);

    private final ServiceContext context;
    private final Topics topics;
    private final DatabaseWriter database;
    private final SinkMeters meters;
    private final WriteSize size;
    private final Admin admin;
    private final ClientMetrics metrics;
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final ExecutorService writer = Executors.newSingleThreadExecutor(new DaemonThreads("sink-writer"));
    private final Queue<ConsumerRecord<byte[], byte[]>> fetched = new ArrayDeque<>();

    private final BatchSequence sequence;

    private @Nullable OpenLoad filling;
    private @Nullable CompletableFuture<Boolean> writing;
    private long writingSince = System.nanoTime();
    private long passedAt = System.nanoTime();
    private boolean assigned;

    BatchLoader(
            ServiceContext context,
            Topics topics,
            InstanceIdentity instance,
            DatabaseWriter database,
            SinkMeters meters,
            WriteSize size) {
        this.context = context;
        this.topics = topics;
        this.database = database;
        this.meters = meters;
        this.size = size;
        this.sequence = new BatchSequence(topics.names().rows(), context.lossPolicy());
        this.admin = context.kafka().openAdmin();
        this.consumer = context.kafka()
                .consumer(Map.of(
                        ConsumerConfig.GROUP_ID_CONFIG,
                        topics.names().pipeline() + ".sink",
                        ConsumerConfig.GROUP_INSTANCE_ID_CONFIG,
                        instance.id(),
                        ConsumerConfig.GROUP_PROTOCOL_CONFIG,
                        "classic",
                        ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                        "none"));
        this.metrics = new ClientMetrics(context.telemetry().registry(), () -> new KafkaClientMetrics(consumer));
    }

    void run() {
        consumer.subscribe(List.of(topics.names().rows()), this);
        while (!context.stop().isRaised()) {
            boolean full = filling != null && filling.isFull();
            fetch(full || !fetched.isEmpty());
            fill();
            boolean free = awaitWrite(full ? IDLE_POLL : filling != null ? BUSY_WAIT : Duration.ZERO);
            if (free && filling != null && (filling.isFull() || filling.hasLingered())) {
                startWrite(filling);
                filling = null;
            } else if (free && filling == null && isCaughtUp()) {
                context.health().ready(SinkService.PART);
                if (System.nanoTime() - passedAt > PASS_INTERVAL.toNanos()) {
                    passMarkers();
                }
            }
        }
        if (assigned && awaitWrite(CLOSE_TIMEOUT) && filling == null && fetched.isEmpty()) {
            passMarkers();
        }
    }

    /** A topic ends with a transaction's marker. Were the offset left before it, its expiry would look like a loss. */
    private void passMarkers() {
        passedAt = System.nanoTime();
        for (TopicPartition partition : consumer.assignment()) {
            int number = partition.partition();
            long position = consumer.position(partition);
            if (sequence.has(number) && sequence.offset(number) != position) {
                topics.checkUnchanged(context.kafka(), admin);
                if (!database.pass(topics.rowsId(), number, sequence.offset(number), position)) {
                    rewind();
                    return;
                }
                sequence.pass(number, position);
            }
        }
    }

    private boolean isCaughtUp() {
        return assigned
                && fetched.isEmpty()
                && consumer.assignment().stream()
                        .allMatch(partition -> consumer.currentLag(partition).orElse(1) <= 0);
    }

    /** Polls even when there is no room for more, so as to stay in the group. */
    private void fetch(boolean noRoom) {
        if (noRoom) {
            consumer.pause(consumer.assignment());
        } else {
            consumer.resume(consumer.assignment());
        }
        try {
            consumer.poll(noRoom ? Duration.ZERO : pollTime()).forEach(fetched::add);
        } catch (OffsetOutOfRangeException e) {
            topics.checkUnchanged(context.kafka(), admin);
            MissingRecords.report(consumer, e, context.lossPolicy());
            e.partitions().forEach(partition -> search(partition, Long.MAX_VALUE));
        }
    }

    private void search(TopicPartition partition, long latest) {
        fetched.removeIf(message -> message.partition() == partition.partition());
        long time = sequence.search(partition.partition());
        consumer.seek(partition, Math.min(latest, MissingRecords.firstOffsetAt(consumer, partition, time)));
    }

    /** A load that waits for the writer does its waiting there, so that it starts the moment that the writer is free. */
    private Duration pollTime() {
        if (filling == null) {
            return writing == null && System.nanoTime() - writingSince > REST_AFTER.toNanos()
                    ? POLL_AT_REST
                    : IDLE_POLL;
        }
        return writing != null || filling.hasLingered() ? Duration.ZERO : BUSY_WAIT;
    }

    private void fill() {
        while (!fetched.isEmpty() && (filling == null || !filling.isFull())) {
            ConsumerRecord<byte[], byte[]> message = fetched.element();
            Batch batch = decode(message);
            switch (sequence.check(message.partition(), message.offset(), batch.progress())) {
                case WRITE -> load(message, batch);
                case IGNORE -> fetched.remove();
                case SEARCH -> search(new TopicPartition(message.topic(), message.partition()), message.offset());
            }
        }
    }

    private void load(ConsumerRecord<byte[], byte[]> message, Batch batch) {
        if (filling == null) {
            filling = new OpenLoad(
                    database.newLoad(topics.rowsId(), batch.columns()), batch.columns(), context.pipeline(), size);
        }
        if (filling.offer(message, sequence.offset(message.partition()), batch)) {
            sequence.take(message.partition(), message.offset(), batch.progress());
            fetched.remove();
        }
    }

    private static Batch decode(ConsumerRecord<byte[], byte[]> message) {
        try {
            return BatchReader.read(requireNonNullElse(message.value(), new byte[0]));
        } catch (WireReader.Damaged e) {
            throw new MillraceException(
                    "offset %d of %s-%d cannot be read: %s. Only the processor may write to this topic; see docs/operations.md."
                            .formatted(message.offset(), message.topic(), message.partition(), e.getMessage()),
                    e);
        }
    }

    private void startWrite(OpenLoad load) {
        writingSince = System.nanoTime();
        writing = CompletableFuture.supplyAsync(
                () -> {
                    // Offsets mean something only in the topic that they came from.
                    topics.checkRowsExist(context.kafka(), admin);
                    return load.write(meters);
                },
                writer);
    }

    /** Waits this long at most for the write in progress, and says whether the writer is free. */
    private boolean awaitWrite(Duration time) {
        if (writing == null) {
            return true;
        }
        if (!DaemonThreads.endsWithin(writing, time)) {
            if (System.nanoTime() - writingSince > SLOW_WRITE.toNanos()) {
                context.health()
                        .trouble(
                                SinkService.PART,
                                "the database has been on one transaction for over " + SLOW_WRITE.toSeconds() + " s");
            }
            return false;
        }
        boolean taken = DaemonThreads.resultOf(writing);
        writing = null;
        if (taken) {
            context.health().ready(SinkService.PART);
        } else {
            prepareAgain();
            rewind();
        }
        return true;
    }

    /** A table that has stopped fitting is waited for, as the rest of the pipeline can go on meanwhile. */
    private void prepareAgain() {
        try {
            database.prepare();
        } catch (MillraceException e) {
            throw Outage.of(e);
        }
        database.requireTables();
    }

    private void rewind() {
        filling = null;
        fetched.clear();
        sequence.reset(database.claim(
                topics.rowsId(),
                consumer.assignment().stream().map(TopicPartition::partition).toList()));
        consumer.assignment().forEach(partition -> consumer.seek(partition, sequence.offset(partition.partition())));
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        while (!awaitWrite(IDLE_POLL)) {
            context.stop().pause(Duration.ZERO);
        }
        rewind();
        assigned = true;
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        assigned = false;
        filling = null;
        fetched.clear();
    }

    @Override
    public void close() {
        writer.shutdownNow();
        metrics.close();
        admin.close(Duration.ZERO);
        consumer.close(CloseOptions.timeout(CLOSE_TIMEOUT)
                .withGroupMembershipOperation(
                        context.stop().isRaised()
                                ? CloseOptions.GroupMembershipOperation.LEAVE_GROUP
                                : CloseOptions.GroupMembershipOperation.REMAIN_IN_GROUP));
    }
}
