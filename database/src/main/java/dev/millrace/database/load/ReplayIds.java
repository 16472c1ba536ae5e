package dev.millrace.database.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.record.RawRecord;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.regex.Pattern;

/**
 * The number by which a replay names its reject. It is a hash of what Kafka holds, so a database that is filled again
 * gives each reject the same one. Replays in Kafka carry these numbers, so the way to make them must never change.
 *
 * <p>They are negative. A positive one is the serial {@code id} of a reject from version 1 of the tables, which a
 * restored database may give to another reject. So such a replay is matched by its record, and only with a reject
 * from a batch of version 1, as those tables took no other.
 */
public final class ReplayIds {
    private static final Pattern NOT_PLAIN = Pattern.compile("[^ -~]|\\\\u\\p{XDigit}{4}");

    private ReplayIds() {}

    public static boolean isSerial(long id) {
        return id > 0;
    }

    /** For a batch's reject, by its index among the rejects. */
    static long ofReject(BatchMessage message, int index, RawRecord raw) {
        return of(message, "/reject/" + index, raw);
    }

    /** For a row that the database refuses, by its index among the batch's rows. */
    static long ofRow(BatchMessage message, int index, RawRecord raw) {
        return of(message, "/row/" + index, raw);
    }

    /** A replay may be in Kafka twice, so one that is rejected again is named after its reject and not its place. */
    private static long of(BatchMessage message, String entry, RawRecord raw) {
        return hash(raw.isReplay() ? "replay/" + raw.replayOf() : message.address() + entry, raw);
    }

    /** Stands for the reject of a replay that has a serial ID. Records with the same bytes and source share it. */
    static long ofRecord(RawRecord raw) {
        // A source's other characters may have been spelled out when the reject was stored.
        return hash("record/" + NOT_PLAIN.matcher(raw.source()).replaceAll(""), raw);
    }

    private static long hash(String name, RawRecord raw) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update((name + "\n").getBytes(UTF_8));
            return ByteBuffer.wrap(digest.digest(raw.bytes())).getLong() | Long.MIN_VALUE;
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-256", e);
        }
    }
}
