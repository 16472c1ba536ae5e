package dev.millrace.processor.flow;

import dev.millrace.processor.checkpoint.PartitionSummary;
import dev.millrace.schemas.topic.RawMessage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Sends records on to their key's partition, many to a message, each message with this partition's watermark. Both ends
 * count the records, so the receiver sees if Kafka has lost some on the way.
 */
final class Forwarder {
    private static final int MESSAGE_BYTES = 64 * 1024;

    private static final class PendingMessage {
        final List<RawMessage.Arrival> arrivals = new ArrayList<>();
        int bytes;
    }

    private final int source;
    private final PartitionSummary summary;
    private final OutcomeBatcher outcomes;
    private final Watermarks watermarks;
    private final PartitionOutput output;
    private final Map<Integer, PendingMessage> pending = new HashMap<>();

    Forwarder(
            int source,
            PartitionSummary summary,
            OutcomeBatcher outcomes,
            Watermarks watermarks,
            PartitionOutput output) {
        this.outcomes = outcomes;
        this.summary = summary;
        this.source = source;
        this.watermarks = watermarks;
        this.output = output;
    }

    void forward(int partition, FlowRecord item) {
        PendingMessage message = messageFor(partition);
        message.arrivals.add(new RawMessage.Arrival(item.raw, item.arrival));
        message.bytes += 16 + item.raw.bytes().length;
        if (message.bytes >= MESSAGE_BYTES) {
            send(partition, message);
            pending.remove(partition);
        }
    }

    /** Sees that a partition hears from this one at the next flush, even if there are no records for it. */
    void replyTo(int partition) {
        pending.putIfAbsent(partition, new PendingMessage());
    }

    private PendingMessage messageFor(int partition) {
        return pending.computeIfAbsent(partition, unused -> new PendingMessage());
    }

    void flush() {
        pending.forEach(this::send);
        pending.clear();
    }

    private void send(int partition, PendingMessage waiting) {
        long sentBefore = summary.sent.getOrDefault(partition, 0L);
        RawMessage.Forwarded message =
                new RawMessage.Forwarded(source, watermarks.direct(), sentBefore, waiting.arrivals);
        if (!waiting.arrivals.isEmpty()) {
            summary.sent.put(partition, sentBefore + waiting.arrivals.size());
            outcomes.receive(message.replays() - waiting.arrivals.size(), -message.replays());
        }
        output.toRawTopic(partition, message);
    }

    /** Tells each partition that has been sent records how many they were. */
    void repeatCounts() {
        summary.sent.keySet().forEach(this::replyTo);
    }

    /** Tells a partition how many records it has been sent, and asks it for the same. */
    void compareCounts(int partition) {
        replyTo(partition);
        output.toRawTopic(partition, new RawMessage.Tick(source));
    }

    /** Counts the records of a message that has come here and any that went missing before it, and returns how many did. */
    long take(RawMessage.Forwarded message) {
        long records = message.arrivals().size();
        long taken = summary.taken.getOrDefault(message.source(), 0L);
        boolean counted = message.sentBefore() != RawMessage.Forwarded.UNCOUNTED;
        // A source that has lost its state counts from zero again.
        long lost = counted && taken != RawMessage.Forwarded.UNCOUNTED ? Math.max(0, message.sentBefore() - taken) : 0;
        if (counted) {
            summary.taken.put(message.source(), message.sentBefore() + records);
        }
        if (records > 0 || message.sentBefore() != taken) {
            outcomes.receive(lost + records - message.replays(), message.replays());
        }
        return lost;
    }
}
