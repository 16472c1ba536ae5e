package dev.millrace.producer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Frame;
import dev.millrace.runtime.kafka.LogReader;
import dev.millrace.schemas.topic.RawCodec;
import dev.millrace.schemas.topic.RawMessage;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/** Reads the committed records of a raw topic that has one partition. */
final class RawTopicReader implements AutoCloseable {
    private final TopicPartition partition;
    private final LogReader committed = new LogReader(TestBroker.CLUSTER, IsolationLevel.READ_COMMITTED);
    private final LogReader uncommitted = new LogReader(TestBroker.CLUSTER, IsolationLevel.READ_UNCOMMITTED);
    private final List<Frame> frames = new ArrayList<>();
    private long next;

    RawTopicReader(String topic) {
        partition = new TopicPartition(topic, 0);
    }

    /** All that is committed. A commit shows a moment after it returns, so this waits for any open transaction. */
    List<Frame> read() {
        if (next > 0 || TestBroker.exists(partition.topic())) {
            long end = uncommitted.end(partition);
            committed.findFirst(partition, next, end, message -> {
                add(RawCodec.decodeIfOurs(
                        message.headers().lastHeader(RawMessage.HEADER).value(), message.value()));
                return false;
            });
            next = end;
        }
        return List.copyOf(frames);
    }

    private void add(RawMessage message) {
        if (message instanceof RawMessage.Pack pack) {
            pack.records().forEach(record -> frames.add(new Frame(record)));
        } else if (message instanceof RawMessage.Unusable unusable) {
            frames.add(new Frame(unusable.record(), unusable.problem()));
        } else {
            assertThat(message).isInstanceOf(RawMessage.Resume.class);
        }
    }

    @Override
    public void close() {
        committed.close();
        uncommitted.close();
    }
}
