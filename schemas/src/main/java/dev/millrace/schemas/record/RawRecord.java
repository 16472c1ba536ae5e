package dev.millrace.schemas.record;

/**
 * One record, as it came.
 *
 * @param line its first line in a file, or its offset in a topic
 * @param replayOf the ID of the reject that it is another try of, or zero
 */
public record RawRecord(Origin origin, long line, byte[] bytes, long replayOf) {
    public RawRecord(Origin origin, long line, byte[] bytes) {
        this(origin, line, bytes, 0);
    }

    /** A replay is in the ledger already, as a reject. */
    public boolean isReplay() {
        return replayOf != 0;
    }

    public String source() {
        return origin.name() + ":" + line;
    }
}
