package dev.millrace.schemas.topic;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.record.RawRecord;
import java.util.List;

/** A message that Millrace itself puts on the raw topic. A message without {@link #HEADER} is one JSON record. */
public sealed interface RawMessage {
    String HEADER = "millrace";

    /** Records for one partition. */
    record Pack(List<RawRecord> records) implements RawMessage {
        /** How many are not replays. */
        public int newRecords() {
            return (int) records.stream().filter(record -> !record.isReplay()).count();
        }
    }

    /** A record, or its start, that a source already knows must be rejected. */
    record Unusable(RawRecord record, Problem problem) implements RawMessage {}

    /**
     * Records that arrived in another partition than their key's, and have been counted there.
     *
     * @param watermark the source has now sent on every record that a record which arrived by this time had to wait for
     * @param sentBefore how many records the source has sent to this partition before these
     */
    record Forwarded(int source, long watermark, long sentBefore, List<Arrival> arrivals) implements RawMessage {
        /** In a message of format version 1. */
        public static final long UNCOUNTED = -1;

        public long replays() {
            return arrivals.stream()
                    .filter(arrival -> arrival.record().isReplay())
                    .count();
        }
    }

    /** A record, and the time at which Kafka first took it. */
    record Arrival(RawRecord record, long time) {}

    /**
     * Carries nothing but Kafka's timestamp, which moves the partition's clock.
     *
     * @param replyTo a partition that waits for a {@link Forwarded} watermark from this one, or {@link #NOBODY}
     */
    record Tick(int replyTo) implements RawMessage {
        public static final int NOBODY = -1;
    }

    /** A producer is back. The silence before this message was not the devices'. */
    record Resume() implements RawMessage {}

    /** Finite input is complete, so nothing that is held is worth waiting for. */
    record End() implements RawMessage {}
}
