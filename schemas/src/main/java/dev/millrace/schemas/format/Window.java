package dev.millrace.schemas.format;

import static java.util.Objects.requireNonNull;

import dev.millrace.schemas.ByteSize;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A view of a stream from the start of the current record. A framer looks ahead with {@link #at}, then takes or skips
 * what it has seen. It never holds much more than one record of the greatest allowed size.
 */
final class Window {
    static final int END = -1;

    private final InputStream in;
    private final int limit;
    private byte[] buffer;
    private int start;
    private int end;
    private long line;
    private boolean afterReturn;

    private byte @Nullable [] oversizedStart;
    private long oversizedLine;
    private long dropped;

    Window(InputStream in, ByteSize maxSize, long firstLine) throws IOException {
        this.in = in;
        this.limit = (int) maxSize.bytes();
        this.line = firstLine;
        this.buffer = new byte[16 * 1024];
        if (at(0) == 0xEF && at(1) == 0xBB && at(2) == 0xBF) {
            skip(3);
        }
    }

    static boolean isLineEnd(int b) {
        return b == '\n' || b == '\r';
    }

    int limit() {
        return limit;
    }

    /** The byte at this distance from the start, or {@link #END}. */
    int at(int index) throws IOException {
        return start + index < end || fill(index) ? buffer[start + index] & 0xFF : END;
    }

    private boolean fill(int index) throws IOException {
        while (start + index >= end) {
            if (end == buffer.length) {
                byte[] target = start > buffer.length / 4 ? buffer : new byte[buffer.length * 2];
                System.arraycopy(buffer, start, target, 0, end - start);
                buffer = target;
                end -= start;
                start = 0;
            }
            int read = in.read(buffer, end, buffer.length - end);
            if (read < 0) {
                return false;
            }
            end += read;
        }
        return true;
    }

    void skip(int count) {
        for (int i = start; i < start + count; i++) {
            byte b = buffer[i];
            if (b == '\r' || (b == '\n' && !afterReturn)) {
                line++;
            }
            afterReturn = b == '\r';
        }
        start += count;
    }

    /** What has been read beyond the start already. Looking at it never waits for the stream. */
    byte[] buffered() {
        return peek(end - start);
    }

    byte[] peek(int length) {
        return Arrays.copyOfRange(buffer, start, start + length);
    }

    /** Lets go of this much of a record that has proved too long. The framer goes on to find its end. */
    void drop(int length) {
        if (oversizedStart == null) {
            oversizedStart = peek(Math.min(length, Frame.KEPT_BYTES));
            oversizedLine = line;
        }
        dropped += length;
        skip(length);
    }

    /** Ends the current record after this many more bytes. */
    Frame take(Origin origin, int length) {
        if (oversizedStart == null && length <= limit) {
            RawRecord record = new RawRecord(origin, line, peek(length));
            skip(length);
            return new Frame(record);
        }
        drop(length);
        Frame frame = Frame.oversized(
                new RawRecord(origin, oversizedLine, requireNonNull(oversizedStart)),
                dropped,
                new ByteSize(limit),
                "record.max_size");
        oversizedStart = null;
        dropped = 0;
        return frame;
    }

    /** Takes the rest of the line as a record, however long it is. */
    Frame takeLine(Origin origin) throws IOException {
        int length = 0;
        for (int b = at(0); b != END && !isLineEnd(b); b = at(++length)) {
            if (length > limit) {
                drop(length);
                length = 0;
            }
        }
        return take(origin, length);
    }
}
