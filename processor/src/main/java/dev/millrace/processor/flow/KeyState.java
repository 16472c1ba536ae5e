package dev.millrace.processor.flow;

import dev.millrace.processor.checkpoint.KeyTable;
import dev.millrace.processor.sequence.KeySequence;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that a partition knows of one key. */
final class KeyState extends KeyTable.State {
    /**
     * What the stored form depends on.
     *
     * @param prevColumns the columns that are read from {@code prev}
     * @param orderGeneration a sequence that was stored under other {@code order} settings is dropped
     */
    record Shape(@Nullable OrderSpec order, int orderGeneration, List<Column> prevColumns) {}

    private final Shape shape;
    private final int keyLength;

    final @Nullable KeySequence<FlowRecord> sequence;

    /** The remembered values of the last record that was written in sequence. */
    @Nullable
    Object @Nullable [] prev;

    /** The records that have their position and are not finished, oldest first. */
    private @Nullable FlowRecord first;

    private @Nullable FlowRecord last;

    KeyState(String key, Shape shape) {
        this.shape = shape;
        this.keyLength = key.length();
        this.sequence = shape.order() == null ? null : new KeySequence<>(key, shape.order());
    }

    boolean hasQueue() {
        return first != null;
    }

    void enqueue(FlowRecord item) {
        if (last == null) {
            first = item;
        } else {
            last.nextOfKey = item;
        }
        last = item;
    }

    /** Takes the oldest record off the queue, if it is enriched. */
    @Nullable
    FlowRecord takeEnriched() {
        FlowRecord item = first;
        if (item == null || !item.enriched) {
            return null;
        }
        first = item.nextOfKey;
        last = first == null ? null : last;
        item.nextOfKey = null;
        return item;
    }

    @Override
    protected boolean isBusy() {
        return first != null || (sequence != null && sequence.isHolding());
    }

    @Override
    protected int weight() {
        int weight = 140 + keyLength + (sequence == null ? 0 : sequence.weight());
        for (int i = 0; prev != null && i < prev.length; i++) {
            weight += prev[i] instanceof String text ? 48 + text.length() : 28;
        }
        return weight;
    }

    /** Each value of {@code prev} has its name and type with it, so that the pipeline's fields may change. */
    @Override
    protected void write(WireWriter out, boolean whole) {
        out.writeLong(prev == null ? -1 : prev.length);
        for (int i = 0; prev != null && i < prev.length; i++) {
            Column column = shape.prevColumns().get(i);
            out.writeString(column.name());
            out.writeString(column.type().name());
            out.writeValue(column.type(), prev[i]);
        }
        out.writeLong(shape.orderGeneration());
        if (sequence != null) {
            sequence.write(out, whole);
        }
    }

    @Override
    protected void read(WireReader in) {
        int count = in.readInt();
        @Nullable Object[] values = new Object[shape.prevColumns().size()];
        for (int i = 0; i < count; i++) {
            Column column = new Column(in.readString(), FieldType.valueOf(in.readString()));
            Object value = in.readValue(column.type());
            if (shape.prevColumns().contains(column)) {
                values[shape.prevColumns().indexOf(column)] = value;
            }
        }
        prev = count < 0 ? null : values;
        if (in.readInt() == shape.orderGeneration() && sequence != null) {
            sequence.read(in);
        }
    }
}
