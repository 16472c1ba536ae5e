package dev.millrace.processor.checkpoint;

import dev.millrace.processor.sequence.SequenceSlot;
import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;

/** How far an unfinished record has come. */
public sealed interface RecordProgress {
    /** It waits for its turn in its key's sequence. */
    record Held(SequenceSlot slot, long serial, boolean forwarded) implements RecordProgress {
        @Override
        public void write(WireWriter out) {
            out.writeBoolean(true);
            out.writeLong(slot.run());
            out.writeLong(slot.number());
            out.writeLong(slot.serial());
            out.writeLong(serial);
            out.writeBoolean(forwarded);
        }
    }

    /** It has its position, and waits for its lookups or for those of the records before it. */
    record Released(long position, boolean late) implements RecordProgress {
        @Override
        public void write(WireWriter out) {
            out.writeBoolean(false);
            out.writeLong(position);
            out.writeBoolean(late);
        }
    }

    void write(WireWriter out);

    static RecordProgress read(WireReader in) {
        return in.readBoolean()
                ? new Held(
                        new SequenceSlot(in.readInt(), in.readLong(), in.readLong()), in.readLong(), in.readBoolean())
                : new Released(in.readLong(), in.readBoolean());
    }
}
