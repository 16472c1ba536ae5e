package dev.millrace.processor.sequence;

import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;

/** How far one key's sequence has come. It judges records, and holds none. */
sealed interface SequenceCursor permits CounterCursor, TimeCursor {
    /** A leap can be taken back only while fewer records than this have followed it. */
    int FOLLOWERS_THAT_CONFIRM_A_LEAP = 10;

    /** This many records in a row on the old path show that the key never left it. */
    int STRAYS_THAT_UNDO_A_LEAP = 3;

    /** Judges a new record. A late one counts as seen from now on. */
    Placement place(OrderFields fields, GapListener log);

    /** Whether nothing can come before this slot any more. */
    boolean isNext(SequenceSlot slot);

    /** Moves to a slot whose record is leaving, and gives up on whatever is missing before it. */
    void advance(SequenceSlot slot, OrderFields fields, GapListener log);

    /** Whether the held records span more restarts than can be remembered. */
    boolean isCrowded();

    /** The bytes of memory that it takes, roughly. */
    int weight();

    /** Writes its state. Unless {@code whole}, it leaves out large parts that are as they were at the last write. */
    void write(WireWriter out, boolean whole);

    /** Applies what {@link #write} wrote. */
    void read(WireReader in);
}
