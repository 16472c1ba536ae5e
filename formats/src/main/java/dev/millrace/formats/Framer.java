package dev.millrace.formats;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream into raw records, in bounded memory. Damage to one record does not spread to the next. If the stream
 * throws because it has no more yet, {@link #next} may be called again later.
 */
public interface Framer {
    /** The next record, or null at the end. */
    @Nullable
    Frame next() throws IOException;
}
