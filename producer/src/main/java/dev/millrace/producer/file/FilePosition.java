package dev.millrace.producer.file;

import dev.millrace.formats.Frame;
import dev.millrace.schemas.field.Field;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * How much of a file has been published. It counts records, not bytes, so a restart can never begin inside one.
 *
 * @param name the file's path as the pipeline file would write it, so that moving the whole project keeps it
 * @param inode what the file system knows the file by, which a rename keeps
 * @param checksum of all those records but the last, which may have been only half written, and has its own
 * @param finishedAt the file's version if all of it had been read, and otherwise empty
 * @param sample an encoded {@link RecordSample}; the first release stored neither this nor the next
 * @param firstRows the digest of {@link FirstRowsDigest}
 */
record FilePosition(
        String name,
        String inode,
        long records,
        long checksum,
        int lastLength,
        long lastChecksum,
        String finishedAt,
        @Nullable String sample,
        @Nullable String firstRows) {
    static final String PREFIX = "file:";

    /** Whether the file had more than was published, be it only a line with no end. */
    boolean hasUnread() {
        return finishedAt.isEmpty() || stopsMidLine();
    }

    boolean stopsMidLine() {
        return finishedAt.endsWith(SourceFile.MID_LINE);
    }

    /** The position of a file that has gone, of which no more is expected. */
    FilePosition abandoned(String lastName) {
        return new FilePosition(
                lastName, inode, records, checksum, lastLength, lastChecksum, "gone", sample, firstRows);
    }

    /** Follows a file as it is read. */
    static final class Builder {
        private final CRC32C crc = new CRC32C();
        private final RecordSample sample = new RecordSample();
        private final FirstRowsDigest firstRows;
        private boolean firstRowsChanged;
        private long records;
        private long lastFingerprint;
        private byte[] last = {};

        Builder(List<Field> fields) {
            firstRows = new FirstRowsDigest(fields);
        }

        void pass(Frame frame) {
            firstRowsChanged = firstRows.add(frame);
            crc.update(last);
            crc.update('\n');
            last = frame.record().bytes();
            lastFingerprint = sample.add(last);
            records++;
        }

        long records() {
            return records;
        }

        long lastFingerprint() {
            return lastFingerprint;
        }

        /** The digest of the first rows, if the last record was one of them. */
        @Nullable
        String newFirstRows() {
            return firstRowsChanged ? firstRows.digest() : null;
        }

        FilePosition position(SourceFile file, String finishedAt) {
            return new FilePosition(
                    file.name(),
                    file.inode(),
                    records,
                    crc.getValue(),
                    last.length,
                    checksumOfLast(last.length),
                    finishedAt,
                    sample.encoded(),
                    firstRows.digest());
        }

        /** Whether the records so far are the position's, except that the last may have grown. */
        boolean agreesWith(FilePosition position) {
            return records == position.records
                    && crc.getValue() == position.checksum
                    && last.length >= position.lastLength
                    && checksumOfLast(position.lastLength) == position.lastChecksum;
        }

        /** Whether the last record is the position's last, or all the records before it are those before the position's. */
        boolean sharesAPartWith(FilePosition position) {
            return (last.length == position.lastLength
                            && RecordSample.checksumOf(lastFingerprint) == position.lastChecksum)
                    || (records > 1 && records == position.records && crc.getValue() == position.checksum);
        }

        private long checksumOfLast(int length) {
            CRC32C own = new CRC32C();
            own.update(last, 0, length);
            return own.getValue();
        }
    }
}
