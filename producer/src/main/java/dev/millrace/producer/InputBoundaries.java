package dev.millrace.producer;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.producer.publish.PublishedDataCheck;
import dev.millrace.producer.publish.Transactions;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.topic.RawMessage;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;

/** Tells the processor where a run's input starts and ends, by a message in every partition. */
public record InputBoundaries(Surroundings surroundings) {
    private static final String PART = "producer";

    /** Says that the producer is back, once Kafka is seen to have what was published. A {@link ProducerService} does so too. */
    public void markStart() {
        send(transactions -> {
            PublishedDataCheck.run(surroundings, transactions);
            return transactions.broadcast(new RawMessage.Resume());
        });
    }

    /** Marks the end of the input, and returns the mark's offset in each partition. */
    public Map<Integer, Long> markEnd() {
        return send(transactions -> transactions.broadcast(new RawMessage.End()));
    }

    @CanIgnoreReturnValue
    private Map<Integer, Long> send(Function<Transactions, Map<Integer, Long>> work) {
        KafkaCluster kafka = surroundings.kafka();
        return surroundings.patiently(PART, () -> {
            try (Transactions transactions = Transactions.open(
                    kafka,
                    Topics.ensure(kafka, surroundings.pipeline()),
                    surroundings.pipeline().name() + ".marks")) {
                return work.apply(transactions);
            } catch (KafkaException e) {
                throw Transactions.explain(kafka, e);
            }
        });
    }
}
