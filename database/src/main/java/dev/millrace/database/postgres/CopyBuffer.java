package dev.millrace.database.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.Arrays;
import org.postgresql.copy.CopyIn;

/** Rows in one of COPY's formats. It knows where each row ends, so any choice of them can be sent. */
final class CopyBuffer {
    private static final byte[] BINARY_HEADER = "PGCOPY\n\377\r\n\0\0\0\0\0\0\0\0\0".getBytes(ISO_8859_1);
    private static final byte[] BINARY_TRAILER = {-1, -1};
    private static final int MESSAGE_BYTES = 64 * 1024;

    private final boolean binary;
    private ByteBuffer bytes = ByteBuffer.allocate(16 * 1024);
    private int[] ends = new int[256];
    private int rows;

    CopyBuffer(boolean binary) {
        this.binary = binary;
    }

    /** The buffer, with room for this many more bytes. */
    ByteBuffer room(int more) {
        if (bytes.remaining() < more) {
            bytes = ByteBuffer.allocate(Math.max(2 * bytes.capacity(), bytes.position() + more))
                    .put(bytes.flip());
        }
        return bytes;
    }

    /** Starts a binary value of this length, and returns the buffer to put it in. */
    ByteBuffer value(int length) {
        return room(Integer.BYTES + length).putInt(length);
    }

    void putNull() {
        room(Integer.BYTES).putInt(-1);
    }

    void putBytes(byte[] value) {
        value(value.length).put(value);
    }

    void endRow() {
        if (rows == ends.length) {
            ends = Arrays.copyOf(ends, 2 * rows);
        }
        ends[rows++] = bytes.position();
    }

    /** Keeps only the first rows, and nothing of a row that was begun. */
    void truncate(int kept) {
        rows = kept;
        bytes.position(startOf(kept));
    }

    int rows() {
        return rows;
    }

    private int startOf(int row) {
        return row == 0 ? 0 : ends[row - 1];
    }

    /** Copies the rows with these numbers, which must rise, into {@code table (columns)}. Returns how many it took. */
    @CanIgnoreReturnValue
    long send(SqlSession sql, String target, int[] chosen) throws SQLException {
        CopyIn copy = sql.copyIn("copy " + target + " from stdin" + (binary ? " (format binary)" : ""));
        copy.writeToCopy(BINARY_HEADER, 0, binary ? BINARY_HEADER.length : 0);
        for (int i = 0; i < chosen.length; i++) {
            int start = startOf(chosen[i]);
            while (i + 1 < chosen.length && chosen[i + 1] == chosen[i] + 1 && ends[chosen[i]] - start < MESSAGE_BYTES) {
                i++;
            }
            copy.writeToCopy(bytes.array(), start, ends[chosen[i]] - start);
        }
        copy.writeToCopy(BINARY_TRAILER, 0, binary ? BINARY_TRAILER.length : 0);
        return copy.endCopy();
    }
}
