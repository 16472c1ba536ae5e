package dev.millrace.producer.publish;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.InstanceIdentity;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.kafka.PublishedOffset;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.topic.RawMessage;
import io.micrometer.core.instrument.Counter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Publishes batches from any number of threads, as many to a transaction as are waiting.
 *
 * <ul>
 *   <li>Batches commit in the order in which they were given, each whole or not at all, and none twice.
 *   <li>An outage is waited out. Meanwhile it {@link #isFull fills}, and sources must then hold back.
 * </ul>
 */
public final class TransactionalPublisher implements AutoCloseable {
    private static final long CAPACITY = ByteSize.megabytes(16).bytes();
    private static final long TRANSACTION_WEIGHT = ByteSize.megabytes(8).bytes();
    private static final Duration TIME_TO_DRAIN = Duration.ofSeconds(2);
    private static final Duration ROOM_CHECK = Duration.ofMillis(2);

    private final ServiceContext context;
    private final String part;
    private final String id;
    private final boolean carriesPositions;
    private final Counter published;
    private final BlockingDeque<SourceBatch> waiting = new LinkedBlockingDeque<>();
    private final AtomicLong weight = new AtomicLong();
    private final StopSignal abandoned = new StopSignal();
    private final CompletableFuture<Topics> opened = new CompletableFuture<>();
    private final SourceBatch last = new SourceBatch(List.of());
    private final PublishedOffsetWriter offsets;
    private final CompletableFuture<Boolean> thread;
    private @Nullable TransactionalProducer transactions;

    private TransactionalPublisher(ServiceContext context, String part, String id, boolean carriesPositions) {
        this.context = context;
        this.part = part;
        this.id = id;
        this.carriesPositions = carriesPositions;
        this.published = context.meters().counter("producer.records", "Records that this instance has published");
        this.offsets = new PublishedOffsetWriter(id);
        this.thread = new DaemonThreads("publisher").start(this::run);
    }

    /** For records that exist nowhere else. After a failed transaction it sends them again. */
    public static TransactionalPublisher forArrivals(ServiceContext context, String part, InstanceIdentity instance) {
        return new TransactionalPublisher(context, part, context.pipeline().name() + "." + instance.id(), false);
    }

    /**
     * For sources that keep positions. Opening it fences any other producer's, and after a failed transaction it ends
     * with an {@link Outage}: another may have moved the positions, so they must be read again.
     */
    public static TransactionalPublisher forPositions(ServiceContext context, String part) {
        return new TransactionalPublisher(context, part, context.pipeline().name() + ".sources", true);
    }

    /** Waits until it has settled whatever an earlier producer left open. */
    public Topics awaitOpen(StopSignal stop) {
        while (!DaemonThreads.endsWithin(opened, Duration.ofMillis(20))) {
            checkAlive();
            stop.pause(Duration.ZERO);
        }
        return opened.join();
    }

    /** Throws whatever has ended it, if anything has. */
    public void checkAlive() {
        if (thread.isDone()) {
            DaemonThreads.resultOf(thread);
        }
    }

    public boolean isFull() {
        return weight.get() >= CAPACITY;
    }

    /** Takes a batch at once, even if it is full. */
    public void add(SourceBatch batch) {
        weight.addAndGet(batch.weight);
        waiting.add(batch);
    }

    /** Takes a batch as soon as there is room. */
    public void put(SourceBatch batch, StopSignal stop) {
        do {
            checkAlive();
            stop.pause(isFull() ? ROOM_CHECK : Duration.ZERO);
        } while (isFull());
        add(batch);
    }

    /** Waits until all that it has been given is committed. */
    public void awaitEmpty(StopSignal stop) {
        SourceBatch marker = new SourceBatch(List.of());
        put(marker, stop);
        while (!DaemonThreads.endsWithin(marker.committed(), Duration.ofMillis(20))
                || !marker.committed().join()) {
            checkAlive();
            stop.pause(ROOM_CHECK);
        }
    }

    private boolean run() {
        List<SourceBatch> group = new ArrayList<>();
        try {
            opened.complete(
                    context.health().patiently(part, abandoned, this::open).topics());
            while (!group.contains(last)) {
                group.clear();
                for (long taken = 0; group.isEmpty() || (taken < TRANSACTION_WEIGHT && !waiting.isEmpty()); ) {
                    group.add(take());
                    taken += group.get(group.size() - 1).weight;
                }
                publish(group);
            }
            return true;
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        } finally {
            Stream.concat(group.stream(), waiting.stream())
                    .forEach(batch -> batch.committed().complete(false));
            discardTransactions();
        }
    }

    /** After a silence it gives an empty batch, whose transaction writes the offsets that are still unwritten. */
    private SourceBatch take() throws InterruptedException {
        return offsets.hasUnwritten()
                ? requireNonNullElseGet(
                        waiting.poll(PublishedOffsetWriter.INTERVAL.toMillis(), MILLISECONDS),
                        () -> new SourceBatch(List.of()))
                : waiting.take();
    }

    private TransactionalProducer open() {
        if (transactions == null) {
            transactions =
                    TransactionalProducer.open(context.kafka(), Topics.ensure(context.kafka(), context.pipeline()), id);
            transactions.showMetricsIn(context.telemetry().registry());
            attempt(open -> {
                PublishedDataCheck.run(context, open);
                if (!opened.isDone()) {
                    open.broadcast(new RawMessage.Resume());
                }
            });
        }
        return requireNonNull(transactions);
    }

    private void publish(List<SourceBatch> group) {
        Runnable once = () -> attempt(open -> commit(open, group));
        if (carriesPositions) {
            once.run();
        } else {
            context.health().patientlyDo(part, abandoned, once);
        }
        for (SourceBatch batch : group) {
            weight.addAndGet(-batch.weight);
            published.increment(batch.isWithdrawn() ? 0 : batch.frames.size());
            batch.committed().complete(!batch.isWithdrawn());
        }
    }

    private void attempt(Consumer<TransactionalProducer> work) {
        try {
            work.accept(open());
        } catch (KafkaException e) {
            discardTransactions();
            throw TransactionalProducer.explain(context.kafka(), e);
        } catch (Outage e) {
            discardTransactions();
            throw e;
        }
    }

    private void commit(TransactionalProducer open, List<SourceBatch> group) {
        List<SourceBatch> wanted =
                group.stream().filter(batch -> !batch.isWithdrawn()).toList();
        RecordPacker packer = new RecordPacker(context.pipeline().record(), open.topics(), open::send);
        Map<String, Object> positions = new HashMap<>();
        for (SourceBatch batch : wanted) {
            batch.frames.forEach(packer::add);
            positions.putAll(batch.positions);
        }
        packer.flush();
        positions.forEach(open::setPosition);
        // If Kafka is away, this is where the time goes, and sources can still take their batches back.
        Map<Integer, PublishedOffset> sent = open.flush();
        boolean withOffsets = carriesPositions || offsets.isDue() || group.contains(last);
        if (withOffsets) {
            offsets.write(open, sent);
        }
        if (!wanted.stream().allMatch(SourceBatch::commitTo)) {
            open.abort();
            commit(open, group);
            return;
        }
        // A commit that has timed out may yet happen, so it is asked for until the answer is known.
        context.health().patiently(part, abandoned, () -> open.tryCommit(context.kafka()));
        offsets.committed(open.topics(), sent, withOffsets);
    }

    private void discardTransactions() {
        if (transactions != null) {
            transactions.close();
            transactions = null;
        }
    }

    /** Gives what is waiting a moment to be committed. */
    @Override
    public void close() {
        add(last);
        DaemonThreads.endsWithin(thread, TIME_TO_DRAIN);
        abandoned.raise();
    }
}
