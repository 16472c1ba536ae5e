package dev.millrace.producer.file;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** The bytes of a file that is still being written. It has no end: where the file stops for now, it throws. */
final class GrowingFile extends InputStream {
    private static final int BYTES_COMPARED = 256;

    /** There is no more yet. */
    static final class NotYet extends IOException {
        private static final long serialVersionUID = 1;
    }

    /** What has been read is no longer in the file, which must have been truncated. */
    static final class Rewritten extends IOException {
        private static final long serialVersionUID = 1;

        Rewritten() {
            super("it was truncated or overwritten");
        }
    }

    private final FileChannel channel;
    private long position;
    private boolean complete;
    private ByteBuffer lastRead = ByteBuffer.allocate(0);

    GrowingFile(Path path) throws IOException {
        channel = FileChannel.open(path);
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        }
        int count = channel.read(ByteBuffer.wrap(into, offset, length), position);
        // The file may have been truncated and have grown past this point again, so its size proves nothing.
        if (!bytesBefore(position).equals(lastRead)) {
            throw new Rewritten();
        }
        if (count <= 0 && complete) {
            return -1;
        }
        if (count <= 0) {
            throw new NotYet();
        }
        position += count;
        lastRead = bytesBefore(position);
        return count;
    }

    @Override
    public int available() throws IOException {
        return channel.size() > position ? 1 : 0;
    }

    /** Makes the end of the file the end of the stream. */
    void expectNoMore() {
        complete = true;
    }

    /** Whether more is expected, and the last byte that was read is not a line end. */
    boolean stopsMidLine() {
        byte last = lastRead.hasRemaining() ? lastRead.get(lastRead.limit() - 1) : (byte) '\n';
        return !complete && last != '\n' && last != '\r';
    }

    private ByteBuffer bytesBefore(long end) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate((int) Math.min(end, BYTES_COMPARED));
        channel.read(bytes, end - bytes.capacity());
        return bytes.flip();
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
