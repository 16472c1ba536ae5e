package dev.millrace.producer.publish;

import dev.millrace.runtime.kafka.PublishedOffset;
import dev.millrace.runtime.kafka.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** Writes a producer's {@link PublishedOffset}s. That costs a transaction a round trip, so it is done now and then. */
final class PublishedOffsetWriter {
    static final Duration INTERVAL = Duration.ofSeconds(5);

    private final String producer;
    private final Map<Integer, PublishedOffset> unwritten = new HashMap<>();
    private String rawTopicId = "";
    private long writtenAt = System.nanoTime() - INTERVAL.toNanos();

    PublishedOffsetWriter(String producer) {
        this.producer = producer;
    }

    boolean hasUnwritten() {
        return !unwritten.isEmpty();
    }

    boolean isDue() {
        return System.nanoTime() - writtenAt >= INTERVAL.toNanos();
    }

    /** Adds to the open transaction its own offsets, and those of earlier ones that are still unwritten. */
    void write(TransactionalProducer open, Map<Integer, PublishedOffset> own) {
        Map<Integer, PublishedOffset> all =
                new HashMap<>(open.topics().rawId().equals(rawTopicId) ? unwritten : Map.of());
        all.putAll(own);
        all.values()
                .forEach(offset -> open.setPosition(offset.name(open.topics().rawId(), producer), offset));
    }

    /** Notes a transaction that has committed, and whether it had a {@link #write}. */
    void committed(Topics topics, Map<Integer, PublishedOffset> own, boolean written) {
        if (written || !topics.rawId().equals(rawTopicId)) {
            unwritten.clear();
        }
        rawTopicId = topics.rawId();
        if (written) {
            writtenAt = System.nanoTime();
        } else {
            unwritten.putAll(own);
        }
    }
}
