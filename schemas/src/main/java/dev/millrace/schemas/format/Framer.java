package dev.millrace.schemas.format;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Cuts a stream into raw records, in bounded memory. Damage to one record does not spread to the next. */
public interface Framer {

    /** The next record, or null at the end. */
    @Nullable
    Frame next() throws IOException;

    /**
     * A record as it was cut.
     *
     * @param size its full length, which exceeds that of its bytes if it was over the limit and only its start is kept
     */
    record Frame(RawRecord record, long size) {
        public boolean truncated() {
            return size > record.bytes().length;
        }
    }
}
