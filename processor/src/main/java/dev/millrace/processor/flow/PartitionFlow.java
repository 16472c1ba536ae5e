package dev.millrace.processor.flow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.millrace.formats.Frame;
import dev.millrace.formats.json.MessageFramer;
import dev.millrace.processor.checkpoint.CheckpointStore;
import dev.millrace.processor.checkpoint.KeyTable;
import dev.millrace.processor.checkpoint.PartitionSummary;
import dev.millrace.processor.checkpoint.RecordLog;
import dev.millrace.processor.sequence.Resequencer;
import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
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

    private final ProcessorResources resources;
    private final int partition;
    private final CheckpointStore store;
    private final Origin origin;
    private final PartitionSummary summary;
    private final FlowRecordParser parser;
    private final RecordLog log;
    private final KeyTable<KeyState> keys;
    private final OutcomeBatcher outcomes;
    private final ReleasedRecords releases;
    private final PositionAssigner sequencing;
    private final Resequencer<FlowRecord> resequencer;
    private final Watermarks watermarks;
    private final Forwarder forwarder;
    private final MemoryBudget.Share memory;

    /** Takes up the partition where the store's last checkpoint left it. */
    public PartitionFlow(ProcessorResources resources, int partition, CheckpointStore store, PartitionOutput output) {
        Pipeline pipeline = resources.pipeline();
        this.resources = resources;
        this.partition = partition;
        this.store = store;
        origin = new Origin(new TopicNames(pipeline.name()).raw() + "-" + partition, Layout.JSON);
        summary = PartitionSummary.read(store);
        parser = new FlowRecordParser(pipeline, resources.telemetry().warnings());
        boolean sameOrder = summary.adopt(resources.rawTopicId(), parser.orderSignature());
        log = new RecordLog(store);
        keys = openKeys(resources, store, summary.orderGeneration);
        outcomes = new OutcomeBatcher(resources, summary, log, output);
        releases = new ReleasedRecords(resources, outcomes, log, keys);
        sequencing = new PositionAssigner(resources, summary, parser, keys, log, releases, outcomes);
        resequencer = sequencing.resequencer();
        watermarks = new Watermarks(resources, partition, summary, output);
        forwarder = new Forwarder(partition, summary, outcomes, watermarks, output);
        List<RecordLog.Entry> unfinished = log.restore();
        accountForLost(unfinished);
        memory = resources.budget().open();
        resources.enricher().recallProvenKeys(summary.provenKeys);
        sequencing.restore(unfinished, sameOrder);
        reportMemory();
    }

    /** A lost replay needs no outcome, since its reject is still in the table. */
    private void accountForLost(List<RecordLog.Entry> restored) {
        long lost = Math.max(0, summary.unfinished - restored.size());
        long replays = restored.stream().filter(entry -> entry.raw().isReplay()).count();
        if (summary.isUnnumbered()) {
            // Version 1 kept a record's count in the partition that had forwarded it.
            outcomes.receive(restored.size() - replays + lost - summary.pending, replays - summary.replaying);
        }
        if (lost > 0) {
            resources
                    .losses()
                    .report("%d unfinished records of %s are missing from the processor's state and its changelog"
                            .formatted(lost, origin.name()));
            long lostReplays = summary.replaying - replays;
            outcomes.receive(0, -lostReplays);
            outcomes.rejectLost(lost - lostReplays, origin, "it was unfinished when the processor's state was lost");
        }
    }

    /** After a loss, tells the sink where the partition stands, and compares counts with every other partition. */
    void reconcile() {
        outcomes.receive(0, 0);
        for (int other = 0; resources.partitions() > 1 && other < resources.partitions(); other++) {
            forwarder.compareCounts(other);
        }
    }

    private static KeyTable<KeyState> openKeys(
            ProcessorResources resources, CheckpointStore store, int orderGeneration) {
        OrderSpec order = resources.pipeline().order();
        KeyState.Shape shape = new KeyState.Shape(
                order, orderGeneration, resources.expressions().remembered());
        boolean worthStoring = order != null || resources.expressions().usesPrev();
        return new KeyTable<>(
                worthStoring ? store : CheckpointStore.NOWHERE,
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
            watermarks.restartWaits(arrival);
            forwarder.repeatCounts();
            outcomes.receive(0, 0); // So that the sink sees at the start of a run whether it has missed a batch.
        }
        watermarks.advance(arrival);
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
                        resources.pipeline().record().maxSize());
        outcomes.receive(Math.max(1, frames.size()), 0);
        if (frames.isEmpty()) {
            outcomes.skip(0);
        }
        for (Frame frame : frames) {
            if (frame.problem() != null) {
                outcomes.reject(Batch.Stage.PARSE, frame.problem(), null, frame.record());
            } else {
                route(parser.parse(frame.record(), summary.clock), kafkaKey);
            }
        }
    }

    private void accept(RawMessage message) {
        if (message instanceof RawMessage.Pack pack) {
            int fresh = pack.newRecords();
            outcomes.receive(fresh, pack.records().size() - fresh);
            pack.records().forEach(this::acceptPacked);
        } else if (message instanceof RawMessage.Unusable unusable) {
            outcomes.receive(1, 0);
            outcomes.reject(Batch.Stage.PARSE, unusable.problem(), null, unusable.record());
        } else if (message instanceof RawMessage.Forwarded forwarded) {
            acceptForwarded(forwarded);
        } else if (message instanceof RawMessage.Tick tick
                && tick.replyTo() >= 0
                && tick.replyTo() < resources.partitions()) {
            forwarder.replyTo(tick.replyTo());
        } else if (message instanceof RawMessage.End) {
            outcomes.receive(0, 0);
            watermarks.endWaits();
        }
    }

    private void acceptForwarded(RawMessage.Forwarded message) {
        long lost = forwarder.take(message);
        if (lost > 0) {
            resources
                    .losses()
                    .report("%s has lost %d records that partition %d sent on to it"
                            .formatted(origin.name(), lost, message.source()));
            outcomes.rejectLost(
                    lost,
                    origin,
                    "Kafka lost it on the way from partition " + message.source() + " to that of its key");
        }

        message.arrivals().forEach(arrival -> sequencing.accept(parser.parse(arrival.record(), arrival.time()), true));
        watermarks.heardFrom(message.source(), message.watermark());
    }

    private void acceptPacked(RawRecord raw) {
        if (raw.origin().layout().isAbsent()) {
            outcomes.skip(0);
        } else {
            route(parser.parse(raw, summary.clock), null);
        }
    }

    /**
     * A message that is not keyed by its record's key is here by chance. It takes the same detour as the key's other
     * records, even if that leads back here, so that it does not overtake them.
     */
    private void route(FlowRecord item, byte @Nullable [] kafkaKey) {
        byte[] key = item.key == null ? null : item.key.getBytes(UTF_8);
        int home = key == null ? partition : resources.partitionOf().applyAsInt(key);
        boolean byChance =
                key != null && kafkaKey != null && resources.partitions() > 1 && !Arrays.equals(key, kafkaKey);
        if (home != partition || byChance) {
            forwarder.forward(home, item);
        } else {
            sequencing.accept(item, false);
        }
    }

    private void expire() {
        resequencer.expire(false, watermarks.direct());
        resequencer.expire(true, watermarks.forwarded());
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
        return !outcomes.isEmpty();
    }

    /** Does that work, and returns when to call again if it is still restless. */
    public Duration wake() {
        releases.collect();
        reportMemory();
        releases.submit();
        // A tick could not be read while the budget is full, so they would only pile up.
        long untilTick = resources.budget().isFull()
                ? Long.MAX_VALUE
                : watermarks.tick(resequencer.oldestArrival(false), resequencer.oldestArrival(true));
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
        outcomes.flush();
        log.checkpoint();
        keys.checkpoint(summary.clock, memory.keyCache());
        resources.enricher().noteProvenKeys(summary.provenKeys);
        summary.unfinished = log.size();
        summary.checkpoint(store);
        resources.telemetry().waiting().report(partition, resequencer.longestWaits());
    }

    @Override
    public void close() {
        releases.close();
        memory.close();
        resources.telemetry().waiting().report(partition, List.of());
    }
}
