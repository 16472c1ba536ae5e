package dev.millrace.producer.publish;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.format.Frame;
import dev.millrace.schemas.format.RawRecord;
import dev.millrace.schemas.pipeline.Pipeline;
import org.apache.kafka.common.KafkaException;

/** Publishes rejected records again. Each carries its reject's ID, by which the sink lets it count only once. */
public final class Replayer implements AutoCloseable {
    private static final ByteSize TRANSACTION_SIZE = ByteSize.megabytes(4);

    private final KafkaCluster kafka;
    private final Transactions transactions;
    private final Packer packer;
    private long uncommitted;
    private long sent;

    public Replayer(KafkaCluster kafka, Pipeline pipeline) {
        Topics topics = Topics.ensure(kafka, pipeline);
        this.kafka = kafka;
        this.transactions = Transactions.open(kafka, topics, pipeline.name() + ".replay");
        this.packer = new Packer(pipeline.record(), topics, transactions::send);
    }

    public void add(RawRecord record) {
        explaining(() -> packer.add(new Frame(record)));
        sent++;
        uncommitted += record.bytes().length;
        if (uncommitted >= TRANSACTION_SIZE.bytes()) {
            finish();
        }
    }

    /** Commits what has been added, and returns how many records that makes in all. */
    @CanIgnoreReturnValue
    public long finish() {
        explaining(() -> {
            packer.flush();
            transactions.commit();
        });
        uncommitted = 0;
        return sent;
    }

    private void explaining(Runnable work) {
        try {
            work.run();
        } catch (KafkaException e) {
            throw kafka.explain(e);
        }
    }

    @Override
    public void close() {
        transactions.close();
    }
}
