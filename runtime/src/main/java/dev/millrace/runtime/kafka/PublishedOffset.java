package dev.millrace.runtime.kafka;

import java.util.Map;

/**
 * The last message with records that a producer has noted in one raw partition. It is kept in the positions topic, as
 * evidence of records that the raw topic loses before the processor has read them.
 *
 * @param time when Kafka took the message, which tells it from a later one at the same offset
 */
public record PublishedOffset(int partition, long offset, long time) {
    /** The name of its entry. Each producer has its own, since their transactions commit in any order. */
    public String name(String rawTopicId, String producer) {
        return prefix(rawTopicId) + partition + ":" + producer;
    }

    /** Those of the raw topic with this ID, by name. */
    public static Map<String, PublishedOffset> in(PositionsTopic positions, String rawTopicId) {
        return positions.named(prefix(rawTopicId), PublishedOffset.class);
    }

    private static String prefix(String rawTopicId) {
        return "raw:" + rawTopicId + ":";
    }
}
