package dev.millrace.producer.publish;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.formats.Frame;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.record.RawRecord;
import org.apache.kafka.common.KafkaException;

/** Publishes rejected records again. Each carries its reject's ID, by which the sink lets it count only once. */
public final class RejectReplayer implements AutoCloseable {
    private static final ByteSize TRANSACTION_SIZE = ByteSize.megabytes(4);

    private final KafkaCluster kafka;
    private final TransactionalProducer transactions;
    private final RecordPacker packer;
    private long uncommitted;
    private long sent;

    public RejectReplayer(KafkaCluster kafka, Pipeline pipeline) {
        Topics topics = Topics.ensure(kafka, pipeline);
        this.kafka = kafka;
        this.transactions = TransactionalProducer.open(kafka, topics, pipeline.name() + ".replay");
        this.packer = new RecordPacker(pipeline.record(), topics, transactions::send);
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
