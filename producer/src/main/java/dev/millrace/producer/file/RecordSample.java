package dev.millrace.producer.file;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.stream.LongStream;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/**
 * The fingerprints of a few of a file's records: the first ones, and those with the least fingerprints, which are as good
 * as a random choice (a bottom-k sketch). A file that has many of them shares many of its records with this one.
 */
final class RecordSample {
    private static final int FIRST = 4;
    private static final int LEAST = 12;

    private final CRC32C high = new CRC32C();
    private final CRC32 low = new CRC32();
    private final long[] first = new long[FIRST];
    private final long[] least = new long[LEAST];
    private int firstCount;
    private int leastCount;

    /** Takes the next record, and returns its fingerprint. */
    long add(byte[] record) {
        high.reset();
        high.update(record);
        low.reset();
        low.update(record);
        long fingerprint = high.getValue() << Integer.SIZE | low.getValue();
        if (firstCount < FIRST) {
            first[firstCount++] = fingerprint;
        } else if (leastCount < LEAST || fingerprint < least[LEAST - 1]) {
            insert(fingerprint);
        }
        return fingerprint;
    }

    private void insert(long fingerprint) {
        int at = -Arrays.binarySearch(least, 0, leastCount, fingerprint) - 1;
        if (at >= 0) {
            leastCount = Math.min(leastCount + 1, LEAST);
            System.arraycopy(least, at, least, at + 1, leastCount - at - 1);
            least[at] = fingerprint;
        }
    }

    /** The CRC-32C of the record that has this fingerprint. */
    static long checksumOf(long fingerprint) {
        return fingerprint >>> Integer.SIZE;
    }

    String encoded() {
        long[] all = LongStream.concat(Arrays.stream(first, 0, firstCount), Arrays.stream(least, 0, leastCount))
                .distinct()
                .toArray();
        ByteBuffer bytes = ByteBuffer.allocate(all.length * Long.BYTES);
        bytes.asLongBuffer().put(all);
        return Base64.getEncoder().encodeToString(bytes.array());
    }

    static long[] decode(String encoded) {
        ByteBuffer bytes = ByteBuffer.wrap(Base64.getDecoder().decode(encoded));
        long[] all = new long[bytes.remaining() / Long.BYTES];
        bytes.asLongBuffer().get(all);
        return all;
    }
}
