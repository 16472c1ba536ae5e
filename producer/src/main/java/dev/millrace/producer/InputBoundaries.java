package dev.millrace.producer;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.producer.publish.PublishedDataCheck;
import dev.millrace.producer.publish.TransactionalProducer;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.topic.RawMessage;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;

/** Tells the processor where a run's input starts and ends, by a message in every partition. */
public record InputBoundaries(ServiceContext context) {
    private static final String PART = "producer";

    /** Says that the producer is back, once Kafka is seen to have what was published. A {@link ProducerService} does so too. */
    public void markStart() {
        send(transactions -> {
            PublishedDataCheck.run(context, transactions);
            return transactions.broadcast(new RawMessage.Resume());
        });
    }

    /** Marks the end of the input, and returns the mark's offset in each partition. */
    public Map<Integer, Long> markEnd() {
        return send(transactions -> transactions.broadcast(new RawMessage.End()));
    }

    @CanIgnoreReturnValue
    private Map<Integer, Long> send(Function<TransactionalProducer, Map<Integer, Long>> work) {
        KafkaCluster kafka = context.kafka();
        return context.patiently(PART, () -> {
            try (TransactionalProducer transactions = TransactionalProducer.open(
                    kafka,
                    Topics.ensure(kafka, context.pipeline()),
                    context.pipeline().name() + ".marks")) {
                return work.apply(transactions);
            } catch (KafkaException e) {
                throw TransactionalProducer.explain(kafka, e);
            }
        });
    }
}
