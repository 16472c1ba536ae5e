package dev.millrace.producer;

import dev.millrace.runtime.Causes;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.RawMessage;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.ProducerFencedException;

/** Publishes the pipeline's files. After any failure it starts again from the positions that Kafka has committed. */
public final class ProducerService implements Service {
    private static final String PART = "producer";

    private final Surroundings surroundings;

    private final List<SourceFile> files;

    public ProducerService(Surroundings surroundings) {
        this.surroundings = surroundings;

        this.files = SourceFile.all(surroundings.pipeline());
    }

    /** Fails if a source is missing or cannot give the record's fields. Needs no server. */
    public static void check(Pipeline pipeline) {
        SourceFile.all(pipeline).forEach(file -> file.check(pipeline.record()));
    }

    /** Tells the processor that the producer is back. {@link #run} does so too. */
    public void announce() {
        withTransactions(open -> open.broadcast(new RawMessage.Resume()));
    }

    @Override
    public void run() {
        withTransactions(open -> {
            open.broadcast(new RawMessage.Resume());
            Topics topics = open.topics();
            FilePositions positions = FilePositions.read(surroundings.kafka(), topics);
            FilePublisher publisher = new FilePublisher(surroundings, topics, open, positions);
            files.forEach(publisher::publish);
            return publisher;
        });
    }

    /** Marks the end of the input, and returns the mark's offset in each partition. */
    public Map<Integer, Long> markEnd() {
        return withTransactions(open -> open.broadcast(new RawMessage.End()));
    }

    private <T> T withTransactions(Function<Transactions, T> work) {
        return surroundings.patiently(PART, () -> {
            Topics topics = Topics.ensure(surroundings.kafka(), surroundings.pipeline());
            try (Transactions transactions = new Transactions(
                    surroundings.kafka(), topics, topics.names().pipeline() + ".files")) {
                transactions.start();
                surroundings.health().ready(PART);
                return work.apply(transactions);
            } catch (KafkaException e) {
                if (Causes.of(e).has(ProducerFencedException.class)) {
                    throw new MillraceException("another producer has taken over this pipeline's files", e);
                }
                throw surroundings.kafka().explain(e);
            }
        });
    }
}
