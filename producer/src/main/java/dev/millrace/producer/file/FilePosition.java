package dev.millrace.producer.file;

import dev.millrace.schemas.format.Frame;
import java.util.zip.CRC32C;

/**
 * How much of a file has been published. It counts records, not bytes, so a restart can never begin inside one.
 *
 * @param name the file's path as the pipeline file would write it, so that moving the whole project keeps it
 * @param inode what the file system knows the file by, which a rename keeps
 * @param checksum of all those records but the last, which may have been only half written, and has its own
 * @param finishedAt the file's stamp if all of it had been read, and otherwise empty
 */
record FilePosition(
        String name, String inode, long records, long checksum, int lastLength, long lastChecksum, String finishedAt) {
    static final String PREFIX = "file:";

    /** Follows a file as it is read. */
    static final class Tracker {
        private final CRC32C crc = new CRC32C();
        private long records;
        private byte[] last = {};

        void pass(Frame frame) {
            crc.update(last);
            crc.update('\n');
            last = frame.record().bytes();
            records++;
        }

        FilePosition position(SourceFile file, String finishedAt) {
            return new FilePosition(
                    file.name(),
                    file.inode(),
                    records,
                    crc.getValue(),
                    last.length,
                    checksumOfLast(last.length),
                    finishedAt);
        }

        /** Whether the records so far are the position's, except that the last may have grown. */
        boolean agreesWith(FilePosition position) {
            return records == position.records
                    && crc.getValue() == position.checksum
                    && last.length >= position.lastLength
                    && checksumOfLast(position.lastLength) == position.lastChecksum;
        }

        private long checksumOfLast(int length) {
            CRC32C own = new CRC32C();
            own.update(last, 0, length);
            return own.getValue();
        }
    }
}
