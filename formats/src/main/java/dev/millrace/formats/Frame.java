package dev.millrace.formats;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.record.RawRecord;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A record as it was cut from its stream.
 *
 * @param problem why it cannot be used, if that is known without parsing it
 */
public record Frame(RawRecord record, @Nullable Problem problem) {
    /** How much of an oversized record is kept for its reject. */
    public static final int KEPT_BYTES = 1024;

    private static final int MOST_KEPT_OF_A_MESSAGE = 4 << 20;
    private static final int OVERHEAD_BYTES = 100;

    public Frame(RawRecord record) {
        this(record, null);
    }

    /** A record of this size, of which only the start may be at hand, that is over the limit of this setting. */
    public static Frame oversized(RawRecord start, long size, ByteSize limit, String setting) {
        String detail = "the record is %s; the limit is %s (%s)".formatted(new ByteSize(size), limit, setting);
        return new Frame(
                start,
                new Problem(Reason.TOO_LARGE, detail + (start.bytes().length < size ? Problem.ONLY_START_KEPT : "")));
    }

    /** A record that came whole, in a message of its own. If it is too large it is still kept, as far as Kafka allows. */
    public static Frame ofMessage(RawRecord record, ByteSize maxSize) {
        int size = record.bytes().length;
        if (size <= maxSize.bytes()) {
            return new Frame(record);
        }
        byte[] kept = Arrays.copyOf(record.bytes(), Math.min(size, MOST_KEPT_OF_A_MESSAGE));
        return oversized(new RawRecord(record.origin(), record.line(), kept), size, maxSize, "record.max_size");
    }

    /** The bytes of memory that it takes, roughly. */
    public int weight() {
        return OVERHEAD_BYTES + record.bytes().length;
    }
}
