package dev.millrace.processor.flow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.millrace.processor.checkpoint.KeyTable;
import dev.millrace.processor.checkpoint.RecordLog;
import dev.millrace.processor.checkpoint.Store;
import dev.millrace.processor.checkpoint.Summary;
import dev.millrace.processor.sequence.Resequencer;
import dev.millrace.schemas.format.Frame;
import dev.millrace.schemas.format.Layout;
import dev.millrace.schemas.format.MessageFramer;
import dev.millrace.schemas.format.Origin;
import dev.millrace.schemas.format.RawRecord;
import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.RawCodec;
import dev.millrace.schemas.topic.RawMessage;
import dev.millrace.schemas.topic.TopicNames;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One partition of the raw topic, from its messages to its batches.
 *
 * <p>After {@link #checkpoint}, everything that was read is either in the output or in the store. A flow made from that
 * store carries on as this one would have.
 */
public final class PartitionFlow implements AutoCloseable {
    private static final Duration WHILE_ENRICHING = Duration.ofMillis(15);
    private static final Duration LONGEST_SLEEP_WHILE_HOLDING = Duration.ofSeconds(1);

    private static final byte[] NO_KEY = {};

    private final Workshop workshop;
    private final int partition;
    private final Store store;
    private final Origin origin;
    private final Summary summary;
    private final ItemParser parser;
    private final RecordLog log;
    private final KeyTable<KeyState> keys;
    private final Outbox outbox;
    private final Releases releases;
    private final Sequencing sequencing;
    private final Resequencer<Item> resequencer;
    private final Horizons horizons;
    private final Forwarder forwarder;
    private final MemoryBudget.Share memory;

    /** Takes up the partition where the store's last checkpoint left it. */
    public PartitionFlow(Workshop workshop, int partition, Store store, Output output) {
        Pipeline pipeline = workshop.pipeline();
        this.workshop = workshop;
        this.partition = partition;
        this.store = store;
        origin = new Origin(new TopicNames(pipeline.name()).raw() + "-" + partition, Layout.JSON);
        summary = Summary.read(store);
        parser = new ItemParser(pipeline, workshop.vitals().warnings());
        boolean sameOrder = summary.adopt(workshop.rawTopicId(), parser.orderSignature());
        log = new RecordLog(store);
        keys = openKeys(workshop, store, summary.orderGeneration);
        outbox = new Outbox(workshop, summary, log, output);
        releases = new Releases(workshop, outbox, log, keys);
        sequencing = new Sequencing(workshop, summary, parser, keys, log, releases, outbox);
        resequencer = sequencing.resequencer();
        horizons = new Horizons(workshop, partition, summary, output);
        forwarder = new Forwarder(partition, summary, outbox, horizons, output);
        List<RecordLog.Entry> unfinished = log.restore();
        accountForLost(unfinished);
        memory = workshop.budget().open();
        workshop.enricher().recallProvenKeys(summary.provenKeys);
        sequencing.restore(unfinished, sameOrder);
        reportMemory();
    }

    /** A lost replay needs no outcome, since its reject is still in the table. */
    private void accountForLost(List<RecordLog.Entry> restored) {
        long lost = Math.max(0, summary.unfinished - restored.size());
        long replays = restored.stream().filter(entry -> entry.raw().isReplay()).count();
        if (summary.isUnnumbered()) {
            // Version 1 kept a record's count in the partition that had forwarded it.
            outbox.receive(restored.size() - replays + lost - summary.pending, replays - summary.replaying);
        }
        if (lost > 0) {
            workshop.losses()
                    .report("%d unfinished records of %s are missing from the processor's state and its changelog"
                            .formatted(lost, origin.name()));
            long lostReplays = summary.replaying - replays;
            outbox.receive(0, -lostReplays);
            outbox.rejectLost(lost - lostReplays, origin, "it was unfinished when the processor's state was lost");
        }
    }

    /** After a loss, tells the sink where the partition stands, and compares counts with every other partition. */
    void reconcile() {
        outbox.receive(0, 0);
        for (int other = 0; workshop.partitions() > 1 && other < workshop.partitions(); other++) {
            forwarder.compareCounts(other);
        }
    }

    private static KeyTable<KeyState> openKeys(Workshop workshop, Store store, int orderGeneration) {
        OrderSpec order = workshop.pipeline().order();
        KeyState.Shape shape = new KeyState.Shape(
                order, orderGeneration, workshop.expressions().remembered());
        boolean worthStoring = order != null || workshop.expressions().usesPrev();
        return new KeyTable<>(
                worthStoring ? store : Store.NOWHERE,
                key -> new KeyState(key, shape),
                order == null ? OrderSpec.DEFAULT_IDLE : order.idle());
    }

    /**
     * Takes the partition's next message.
     *
     * @param header the value of its {@link RawMessage#HEADER}
     */
    public void accept(
            long offset, long arrival, byte @Nullable [] key, byte @Nullable [] value, byte @Nullable [] header) {
        if (offset < summary.offset) {
            return; // Streams had fetched it before the task was taken up again.
        }
        RawMessage message = header == null || value == null ? null : RawCodec.decodeIfOurs(header, value);
        if (message instanceof RawMessage.Resume) {
            horizons.restartWaits(arrival);
            forwarder.repeatCounts();
            outbox.receive(0, 0); // So that the sink sees at the start of a run whether it has missed a batch.
        }
        horizons.advance(arrival);
        expire();
        summary.offset = offset + 1;
        if (message != null) {
            accept(message);
        } else {
            acceptPlain(offset, requireNonNullElse(key, NO_KEY), value);
        }
        expire();
        releases.collect();
        reportMemory();
    }

    /** Notes that there is no further message before this offset. Retention may then remove what lies there. */
    public void advanceTo(long offset) {
        summary.offset = Math.max(summary.offset, offset);
    }

    /** A message from any other client. One that holds no record counts as one, skipped. */
    private void acceptPlain(long offset, byte[] kafkaKey, byte @Nullable [] value) {
        List<Frame> frames = value == null
                ? List.of()
                : MessageFramer.frames(
                        new RawRecord(origin, offset, value),
                        "",
                        workshop.pipeline().record().maxSize());
        outbox.receive(Math.max(1, frames.size()), 0);
        if (frames.isEmpty()) {
            outbox.skip(0);
        }
        for (Frame frame : frames) {
            if (frame.problem() != null) {
                outbox.reject(Batch.Stage.PARSE, frame.problem(), null, frame.record());
            } else {
                route(parser.parse(frame.record(), summary.clock), kafkaKey);
            }
        }
    }

    private void accept(RawMessage message) {
        if (message instanceof RawMessage.Pack pack) {
            int fresh = pack.newRecords();
            outbox.receive(fresh, pack.records().size() - fresh);
            pack.records().forEach(this::acceptPacked);
        } else if (message instanceof RawMessage.Unusable unusable) {
            outbox.receive(1, 0);
            outbox.reject(Batch.Stage.PARSE, unusable.problem(), null, unusable.record());
        } else if (message instanceof RawMessage.Forwarded forwarded) {
            acceptForwarded(forwarded);
        } else if (message instanceof RawMessage.Tick tick
                && tick.replyTo() >= 0
                && tick.replyTo() < workshop.partitions()) {
            forwarder.replyTo(tick.replyTo());
        } else if (message instanceof RawMessage.End) {
            outbox.receive(0, 0);
            horizons.endWaits();
        }
    }

    private void acceptForwarded(RawMessage.Forwarded message) {
        long lost = forwarder.take(message);
        if (lost > 0) {
            workshop.losses()
                    .report("%s has lost %d records that partition %d sent on to it"
                            .formatted(origin.name(), lost, message.source()));
            outbox.rejectLost(
                    lost,
                    origin,
                    "Kafka lost it on the way from partition " + message.source() + " to that of its key");
        }

        message.arrivals().forEach(arrival -> sequencing.accept(parser.parse(arrival.record(), arrival.time()), true));
        horizons.heardFrom(message.source(), message.horizon());
    }

    private void acceptPacked(RawRecord raw) {
        if (raw.origin().layout() instanceof Layout.Absent) {
            outbox.skip(0);
        } else {
            route(parser.parse(raw, summary.clock), null);
        }
    }

    /**
     * A message that is not keyed by its record's key is here by chance. It takes the same detour as the key's other
     * records, even if that leads back here, so that it does not overtake them.
     */
    private void route(Item item, byte @Nullable [] kafkaKey) {
        byte[] key = item.key == null ? null : item.key.getBytes(UTF_8);
        int home = key == null ? partition : workshop.partitionOf().applyAsInt(key);
        boolean byChance =
                key != null && kafkaKey != null && workshop.partitions() > 1 && !Arrays.equals(key, kafkaKey);
        if (home != partition || byChance) {
            forwarder.forward(home, item);
        } else {
            sequencing.accept(item, false);
        }
    }

    private void expire() {
        resequencer.expire(false, horizons.direct());
        resequencer.expire(true, horizons.forwarded());
    }

    private void reportMemory() {
        if (resequencer.heldBytes() > 0) {
            resequencer.shedTo(memory.mayHold());
        }
        memory.update(
                resequencer.heldBytes() + releases.unfinishedBytes(),
                releases.enrichingBytes(),
                resequencer.heldBytes(),
                resequencer.heldRecords());
    }

    /** Whether it has work that no message will prompt, and so needs calls to {@link #wake}. */
    public boolean isRestless() {
        return isEnriching() || resequencer.heldRecords() > 0 || keys.isSweeping();
    }

    public boolean isEnriching() {
        return releases.enrichingBytes() > 0;
    }

    /** Whether there are outcomes that only a {@link #checkpoint} will send. */
    public boolean hasUnsent() {
        return !outbox.isEmpty();
    }

    /** Does that work, and returns when to call again if it is still restless. */
    public Duration wake() {
        releases.collect();
        reportMemory();
        releases.submit();
        // A tick could not be read while the budget is full, so they would only pile up.
        long untilTick = workshop.budget().isFull()
                ? Long.MAX_VALUE
                : horizons.tick(resequencer.oldestArrival(false), resequencer.oldestArrival(true));
        return isEnriching()
                ? WHILE_ENRICHING
                : Duration.ofMillis(Math.min(untilTick, LONGEST_SLEEP_WHILE_HOLDING.toMillis()));
    }

    /** Sends what is ready and stores what is not. It waits for nothing. */
    public void checkpoint() {
        releases.collect();
        reportMemory();
        releases.submit();
        forwarder.flush();
        outbox.flush();
        log.checkpoint();
        keys.checkpoint(summary.clock, memory.keyCache());
        workshop.enricher().noteProvenKeys(summary.provenKeys);
        summary.unfinished = log.size();
        summary.checkpoint(store);
        workshop.vitals().waiting().report(partition, resequencer.longestWaits());
    }

    @Override
    public void close() {
        releases.close();
        memory.close();
        workshop.vitals().waiting().report(partition, List.of());
    }
}
