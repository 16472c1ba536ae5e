package dev.millrace.formats;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A view of a stream from the start of the current record. A framer looks ahead with {@link #at}, then takes or skips
 * what it has seen. Unless asked to read ahead, it never holds much more than one record of the greatest allowed size.
 */
public final class InputWindow {
    public static final int END = -1;

    private static final int USUAL_BYTES = 16 * 1024;

    private final InputStream in;
    private final int limit;
    private byte[] buffer;
    private int start;
    private int end;
    private long line;
    private boolean afterReturn;
    private boolean hasReadAhead;

    private byte @Nullable [] oversizedStart;
    private long oversizedLine;
    private long dropped;

    InputWindow(InputStream in, ByteSize maxSize, long firstLine) throws IOException {
        this.in = in;
        this.limit = (int) maxSize.bytes();
        this.line = firstLine;
        this.buffer = new byte[USUAL_BYTES];
        skipByteOrderMark();
    }

    /** A view of bytes that are all at hand, so that no record in them is over its limit. */
    public InputWindow(byte[] whole) throws IOException {
        this.in = InputStream.nullInputStream();
        this.limit = whole.length;
        this.line = 1;
        this.buffer = Arrays.copyOf(whole, whole.length + 1);
        this.end = whole.length;
        skipByteOrderMark();
    }

    /** Says whether there was one. */
    @CanIgnoreReturnValue
    public boolean skipByteOrderMark() throws IOException {
        boolean found = at(0) == 0xEF && at(1) == 0xBB && at(2) == 0xBF;
        skip(found ? 3 : 0);
        return found;
    }

    public static boolean isLineEnd(int b) {
        return b == '\n' || b == '\r';
    }

    public int limit() {
        return limit;
    }

    /** The line that the start is in. */
    public long line() {
        return line;
    }

    /** Whether the byte at this distance from the start can be had without waiting for the stream. */
    public boolean has(int index) throws IOException {
        while (start + index >= end) {
            if (in.available() == 0 || !fill(end - start)) {
                return false;
            }
        }
        return true;
    }

    /** The distance to the first line end or double quote from here on, or -1 if none has been read yet. */
    public int findLineEndOrQuote(int index) {
        int found = ByteSearch.indexOfAny(buffer, start + index, end, '\n', '\r', '"');
        return found < 0 ? -1 : found - start;
    }

    /** The byte at this distance from the start, or {@link #END}. */
    public int at(int index) throws IOException {
        return start + index < end || fill(index) ? buffer[start + index] & 0xFF : END;
    }

    private boolean fill(int index) throws IOException {
        while (start + index >= end) {
            if (end == buffer.length) {
                boolean shrink = hasReadAhead && end - start < USUAL_BYTES / 2;
                hasReadAhead &= !shrink;
                byte[] target = shrink
                        ? new byte[USUAL_BYTES]
                        : start > buffer.length / 4 ? buffer : new byte[buffer.length * 2];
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

    public void skip(int count) {
        int to = start + count;
        for (int i = start; (i = ByteSearch.indexOfAny(buffer, i, to, '\n', '\r', '\r')) >= 0; i++) {
            if (buffer[i] == '\r' || !(i == start ? afterReturn : buffer[i - 1] == '\r')) {
                line++;
            }
        }
        afterReturn = count == 0 ? afterReturn : buffer[to - 1] == '\r';
        start = to;
    }

    /** What has been read beyond the start already. Looking at it never waits for the stream. */
    public byte[] buffered() {
        return peek(end - start);
    }

    /** The whole lines among the bytes that have been read, up to about as many as are read at a time. */
    public byte[] bufferedLines() {
        return linesUpTo(Math.min(end - start, USUAL_BYTES));
    }

    /** The whole lines in about this many bytes. It waits for the stream only to finish a line that has begun. */
    public byte[] linesAhead(int wanted) {
        try {
            int length = has(wanted) ? wanted : end - start;
            hasReadAhead = true;
            for (int most = length + limit; length > 0 && length < most && !isLineEnd(at(length - 1)); length++) {
                if (at(length) == END) {
                    return peek(length);
                }
            }
            return linesUpTo(length);
        } catch (IOException thrownAgainWhenTheFramerGetsThere) {
            return linesUpTo(end - start);
        }
    }

    private byte[] linesUpTo(int most) {
        int length = most;
        while (length > 0 && !isLineEnd(buffer[start + length - 1])) {
            length--;
        }
        return peek(length);
    }

    public byte[] peek(int length) {
        return Arrays.copyOfRange(buffer, start, start + length);
    }

    /** Lets go of this much of a record that has proved too long. The framer goes on to find its end. */
    public void drop(int length) {
        if (oversizedStart == null) {
            oversizedStart = peek(Math.min(length, Frame.KEPT_BYTES));
            oversizedLine = line;
        }
        dropped += length;
        skip(length);
    }

    /** Passes over this many more bytes, which, with any that were dropped, have turned out to be no record. */
    public void discard(int length) {
        skip(length);
        oversizedStart = null;
        dropped = 0;
    }

    /** Ends the current record after this many more bytes. */
    public Frame take(Origin origin, int length) {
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
    public Frame takeLine(Origin origin) throws IOException {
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
