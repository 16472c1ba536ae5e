package dev.millrace.processor.sequence;

import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.util.TreeMap;

/** One key's part of a {@link Resequencer}. Its held records are not stored with it, but one by one. */
public final class KeySequence<T> {
    record Held<T>(KeySequence<T> sequence, T record, OrderFields fields, SequenceSlot slot) {}

    final String key;
    final SequenceCursor cursor;
    final TreeMap<SequenceSlot, Held<T>> held = new TreeMap<>();
    long heldBytes;

    public KeySequence(String key, OrderSpec order) {
        this.key = key;
        this.cursor = order.rule() instanceof OrderSpec.Counter counter
                ? new CounterCursor(counter, order.patience())
                : new TimeCursor((OrderSpec.Timestamp) order.rule());
    }

    public boolean isHolding() {
        return !held.isEmpty();
    }

    /** The bytes of memory that it takes without its held records, roughly. */
    public int weight() {
        return 80 + cursor.weight();
    }

    /** Writes its state. Unless {@code whole}, that can be read only on top of what was written before. */
    public void write(WireWriter out, boolean whole) {
        cursor.write(out, whole);
    }

    public void read(WireReader in) {
        cursor.read(in);
    }
}
