package dev.millrace.runtime.kafka;

import static java.util.Objects.requireNonNull;

import dev.millrace.schemas.MillraceException;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What to do when a reader's next offset is no longer in its topic. */
public final class MissingRecords {
    private static final Logger LOG = LoggerFactory.getLogger(MissingRecords.class);

    private MissingRecords() {}

    /** Stops the service with an account of what is missing, or, if the user has accepted the loss, moves on. */
    public static void skipOrThrow(Consumer<?, ?> consumer, Map<TopicPartition, Long> wanted, boolean skip) {
        Map<TopicPartition, Long> starts = consumer.beginningOffsets(wanted.keySet());
        Map<TopicPartition, Long> ends = consumer.endOffsets(wanted.keySet());
        wanted.forEach((partition, offset) -> {
            long start = requireNonNull(starts.get(partition));
            long end = requireNonNull(ends.get(partition));
            String account = offset < start
                    ? "offsets %d to %d of %s were removed, probably by retention, before they were read"
                            .formatted(offset, start - 1, partition)
                    : "%s ends at offset %d, but was read up to %d, so Kafka has lost records"
                            .formatted(partition, end, offset);
            if (!skip) {
                throw new MillraceException(
                        account + ". Restore the topic, or accept the loss by running once with --skip-missing.");
            }
            LOG.warn("{}; going on without them", account);
            consumer.seek(partition, offset < start ? start : end);
        });
    }
}
