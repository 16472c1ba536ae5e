package dev.millrace.formats;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.record.Origin;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Turns one stream's lines into records, for input that comes a line at a time. */
public interface LineReader {
    /** The origin of the next record. */
    Origin origin();

    /**
     * Gives {@code out} the records in a line that is not blank. There may be none.
     *
     * @throws MillraceException if the line is a header that lacks the fields
     */
    void read(byte[] line, long number, Consumer<Frame> out);

    /** As {@link #read}, for any line. */
    default void accept(byte[] line, long number, Consumer<Frame> out) {
        if (!isBlank(line)) {
            read(line, number, out);
        }
    }

    static boolean isBlank(byte[] line) {
        return IntStream.range(0, line.length).allMatch(i -> line[i] >= 0 && line[i] <= ' ');
    }
}
