package dev.millrace.processor.flow;

import static java.util.Objects.requireNonNull;

import dev.millrace.processor.checkpoint.KeyTable;
import dev.millrace.processor.checkpoint.Mark;
import dev.millrace.processor.checkpoint.RecordLog;
import dev.millrace.processor.checkpoint.Summary;
import dev.millrace.processor.sequence.Resequencer;
import dev.millrace.processor.sequence.Slot;
import dev.millrace.processor.sequence.Stamp;
import dev.millrace.processor.sequence.Track;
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
final class Sequencing implements Resequencer.Listener<Item> {
    private final Summary summary;
    private final ItemParser parser;
    private final KeyTable<KeyState> keys;
    private final RecordLog log;
    private final Releases releases;
    private final Outbox outbox;
    private final boolean rejectsLate;
    private final Resequencer<Item> resequencer;
    private final Map<Resequencer.Limit, Counter> limitsReached = new EnumMap<>(Resequencer.Limit.class);

    Sequencing(
            Workshop workshop,
            Summary summary,
            ItemParser parser,
            KeyTable<KeyState> keys,
            RecordLog log,
            Releases releases,
            Outbox outbox) {
        OrderSpec order = workshop.pipeline().order();
        this.summary = summary;
        this.parser = parser;
        this.keys = keys;
        this.log = log;
        this.releases = releases;
        this.outbox = outbox;
        this.rejectsLate = order != null && order.late() == OrderSpec.Late.REJECT;
        this.resequencer = new Resequencer<>(order == null ? new ByteSize(0) : order.maxHeld(), this);
        for (Resequencer.Limit limit : Resequencer.Limit.values()) {
            limitsReached.put(
                    limit,
                    workshop.vitals()
                            .meters()
                            .with("limit", limit.name().toLowerCase(Locale.ROOT))
                            .counter(
                                    "order.limit.reached",
                                    "Waits that were cut short, or gaps that were forgotten, to keep within a limit"));
        }
    }

    Resequencer<Item> resequencer() {
        return resequencer;
    }

    void accept(Item item, boolean forwarded) {
        item.state = item.key == null ? null : keys.visit(item.key, summary.clock);
        if (parser.isSequenced(item)) {
            item.stamp = parser.stamp(item, summary.nextNumber(), forwarded);
            resequencer.accept(trackOf(item), item, item.stamp);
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
        entries.sort(Comparator.comparingLong(
                entry -> entry.mark() instanceof Mark.Released released ? released.position() : Long.MAX_VALUE));
        List<Runnable> placedAfresh = new ArrayList<>();
        for (RecordLog.Entry entry : entries) {
            Item item = parser.parse(entry.raw(), entry.arrival());
            item.saved = entry;
            item.state = item.key == null ? null : keys.get(item.key);
            if (entry.mark() instanceof Mark.Released released) {
                releases.add(item, released.position(), released.late());
            } else if (entry.mark() instanceof Mark.Held held) {
                if (sameOrder && parser.isSequenced(item)) {
                    item.stamp = parser.stamp(item, held.serial(), held.forwarded());
                    resequencer.restore(trackOf(item), item, item.stamp, held.slot());
                } else {
                    placedAfresh.add(() -> accept(item, held.forwarded()));
                }
            }
        }
        placedAfresh.forEach(Runnable::run);
    }

    private static Track<Item> trackOf(Item item) {
        return requireNonNull(requireNonNull(item.state).track);
    }

    @Override
    public void held(Item item, Slot slot) {
        Stamp stamp = requireNonNull(item.stamp);
        item.save(log, new Mark.Held(slot, stamp.serial(), stamp.forwarded()));
    }

    @Override
    public void released(Item item, boolean late) {
        item.stamp = null;
        keys.touch(requireNonNull(item.state));
        if (late && rejectsLate && item.parseProblem == null && !item.raw.isReplay()) {
            releases.reject(item, Batch.Stage.ORDER, parser.late(item));
        } else {
            releases.add(item, summary.nextNumber(), late);
        }
    }

    @Override
    public void duplicate(Item item) {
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
        outbox.gap(gap);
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
