package dev.millrace.processor.flow;

import static java.util.Objects.requireNonNull;

import dev.millrace.processor.checkpoint.KeyTable;
import dev.millrace.processor.checkpoint.PartitionSummary;
import dev.millrace.processor.checkpoint.RecordLog;
import dev.millrace.processor.checkpoint.RecordProgress;
import dev.millrace.processor.sequence.KeySequence;
import dev.millrace.processor.sequence.OrderFields;
import dev.millrace.processor.sequence.Resequencer;
import dev.millrace.processor.sequence.SequenceSlot;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.topic.Batch;
import io.micrometer.core.instrument.Counter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Gives each of a partition's records its position: through the resequencer, or else in order of arrival. */
final class PositionAssigner implements Resequencer.Listener<FlowRecord> {
    private final PartitionSummary summary;
    private final FlowRecordParser parser;
    private final KeyTable<KeyState> keys;
    private final RecordLog log;
    private final ReleasedRecords releases;
    private final OutcomeBatcher outcomes;
    private final boolean rejectsLate;
    private final Resequencer<FlowRecord> resequencer;
    private final Map<Resequencer.Limit, Counter> limitsReached = new EnumMap<>(Resequencer.Limit.class);

    PositionAssigner(
            ProcessorResources resources,
            PartitionSummary summary,
            FlowRecordParser parser,
            KeyTable<KeyState> keys,
            RecordLog log,
            ReleasedRecords releases,
            OutcomeBatcher outcomes) {
        OrderSpec order = resources.pipeline().order();
        this.summary = summary;
        this.parser = parser;
        this.keys = keys;
        this.log = log;
        this.releases = releases;
        this.outcomes = outcomes;
        this.rejectsLate = order != null && order.late() == OrderSpec.Late.REJECT;
        this.resequencer = new Resequencer<>(order == null ? new ByteSize(0) : order.maxHeld(), this);
        for (Resequencer.Limit limit : Resequencer.Limit.values()) {
            limitsReached.put(
                    limit,
                    resources
                            .telemetry()
                            .meters()
                            .with("limit", limit.name().toLowerCase(Locale.ROOT))
                            .counter(
                                    "order.limit.reached",
                                    "Waits that were cut short, or gaps that were forgotten, to keep within a limit"));
        }
    }

    Resequencer<FlowRecord> resequencer() {
        return resequencer;
    }

    void accept(FlowRecord item, boolean forwarded) {
        item.state = item.key == null ? null : keys.visit(item.key, summary.clock);
        if (parser.isSequenced(item)) {
            item.fields = parser.orderFields(item, summary.nextNumber(), forwarded);
            resequencer.accept(sequenceOf(item), item, item.fields);
        } else {
            releases.add(item, summary.nextNumber(), item.key != null && item.raw.isReplay());
        }
    }

    /**
     * Takes up the records of the last checkpoint. They are parsed again, and by the pipeline as it is now.
     *
     * @param sameOrder whether the held records' slots still mean what they did
     */
    void restore(List<RecordLog.Entry> entries, boolean sameOrder) {
        entries.sort(Comparator.comparingLong(entry ->
                entry.progress() instanceof RecordProgress.Released released ? released.position() : Long.MAX_VALUE));
        List<Runnable> placedAfresh = new ArrayList<>();
        for (RecordLog.Entry entry : entries) {
            FlowRecord item = parser.parse(entry.raw(), entry.arrival());
            item.saved = entry;
            item.state = item.key == null ? null : keys.get(item.key);
            if (entry.progress() instanceof RecordProgress.Released released) {
                releases.add(item, released.position(), released.late());
            } else if (entry.progress() instanceof RecordProgress.Held held) {
                if (sameOrder && parser.isSequenced(item)) {
                    item.fields = parser.orderFields(item, held.serial(), held.forwarded());
                    resequencer.restore(sequenceOf(item), item, item.fields, held.slot());
                } else {
                    placedAfresh.add(() -> accept(item, held.forwarded()));
                }
            }
        }
        placedAfresh.forEach(Runnable::run);
    }

    private static KeySequence<FlowRecord> sequenceOf(FlowRecord item) {
        return requireNonNull(requireNonNull(item.state).sequence);
    }

    @Override
    public void held(FlowRecord item, SequenceSlot slot) {
        OrderFields fields = requireNonNull(item.fields);
        item.save(log, new RecordProgress.Held(slot, fields.serial(), fields.forwarded()));
    }

    @Override
    public void released(FlowRecord item, boolean late) {
        item.fields = null;
        keys.touch(requireNonNull(item.state));
        if (late && rejectsLate && item.parseProblem == null && !item.raw.isReplay()) {
            releases.reject(item, Batch.Stage.ORDER, parser.late(item));
        } else {
            releases.add(item, summary.nextNumber(), late);
        }
    }

    @Override
    public void duplicate(FlowRecord item) {
        if (item.parseProblem != null) {
            releases.reject(item, Batch.Stage.PARSE, item.parseProblem);
        } else if (item.raw.isReplay()) {
            released(item, true); // It filled its own number when it was rejected.
        } else {
            releases.reject(item, Batch.Stage.ORDER, parser.duplicate(item));
        }
    }

    @Override
    public void gapChanged(Batch.Gap gap) {
        outcomes.gap(gap);
    }

    @Override
    public void limitReached(Resequencer.Limit limit) {
        requireNonNull(limitsReached.get(limit)).increment();
    }

    @Override
    public long newGapId() {
        return summary.nextNumber();
    }
}
