package dev.millrace.producer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.schemas.topic.TopicNames;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;

/** What a source guarantees that commits a position with its records. */
public abstract class PullSourceContract extends SourceContract {
    /** Adds JSON records to the end of the source's input, whether or not a producer is running. */
    protected abstract void feed(List<String> records) throws Exception;

    @Override
    final RunningProducer startWith(List<String> records) throws Exception {
        feed(records);
        return start(source());
    }

    @Test
    void restartPublishesNothingTwiceAndGoesOnWithWhatIsNew() throws Exception {
        try (RunningProducer first = startWith(records(1, 3))) {
            awaitPublished(first, records(1, 3));
        }
        // The positions are in Kafka, so a producer on another machine would go on from them too.
        FileUtils.deleteDirectory(directory.resolve("data").toFile());
        RunningProducer second = startWith(records(4, 5));
        awaitPublished(second, records(1, 5));
        feed(records(6, 7));
        awaitPublished(second, records(1, 7));
    }

    @Test
    void stopInMidStreamLosesAndRepeatsNothing() throws Exception {
        RunningProducer first = startWith(records(1, 100));
        awaitPublished(first, records(1, 100));
        AtomicInteger fed = new AtomicInteger(100);
        first.stopDuring(() -> {
            feed(records(fed.get() + 1, fed.addAndGet(100)));
            return null;
        });
        int last = fed.get() + 1;
        awaitPublished(startWith(records(last, last)), records(1, last));
    }

    @Test
    void failedTransactionInMidStreamLosesAndRepeatsNothing() throws Exception {
        // More than one transaction holds, so some are committed before Kafka's client refuses the last record.
        List<String> records = new ArrayList<>();
        IntStream.rangeClosed(1, 1200).forEach(n -> records.add(padded(n, 10_000)));
        records.add(padded(0, 200_000));
        maxRequestSize = 100_000;
        assertThatThrownBy(startWith(records)::awaitEnd).hasMessageContaining("max.request.size");

        maxRequestSize = 1_000_000;
        awaitPublished(start(source()), records);
    }

    @Test
    void lostPositionsFailTheProducerBeforeItRepeatsARecord() throws Exception {
        try (RunningProducer first = startWith(records(1, 3))) {
            awaitPublished(first, records(1, 3));
        }
        TestBroker.deleteTopic(new TopicNames(name).positions());
        assertThatThrownBy(start(source())::awaitEnd).hasMessageContaining("their records would come twice");
        assertThat(published()).isEqualTo(records(1, 3));
    }
}
