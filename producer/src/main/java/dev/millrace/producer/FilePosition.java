package dev.millrace.producer;

import dev.millrace.schemas.format.Framer;
import java.util.zip.CRC32C;

/**
 * How much of a file has been published. It counts records, not bytes, so a restart can never begin inside one.
 *
 * @param checksum of those records, to tell a file that has grown from one that has been replaced
 * @param checksumBeforeLast of all but the last, which may have been only half written
 * @param finishedAt the file's stamp if it was read to its end, and otherwise empty
 */
record FilePosition(int version, long records, long checksum, long checksumBeforeLast, String finishedAt) {
    static final int VERSION = 1;
    static final FilePosition START = new FilePosition(VERSION, 0, 0, 0, "");

    /** Follows a file as it is read. */
    static final class Tracker {
        private final CRC32C crc = new CRC32C();
        private long records;
        private long beforeLast;

        void pass(Framer.Frame frame) {
            beforeLast = crc.getValue();
            crc.update(frame.record().bytes());
            crc.update('\n');
            records++;
        }

        FilePosition position(String finishedAt) {
            return new FilePosition(VERSION, records, crc.getValue(), beforeLast, finishedAt);
        }
    }
}
