package dev.millrace.peers;

import io.confluent.parallelconsumer.ParallelConsumerOptions;
import io.confluent.parallelconsumer.ParallelStreamProcessor;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Confluent's Parallel Consumer in key order, at least once. */
public final class ParallelConsumerJob {
    private static final int BATCH = 500;
    /** Enough to have a record of every key at hand. */
    private static final int BUFFERED_RECORDS = 100_000;

    private ParallelConsumerJob() {}

    public static void main(String[] arguments) throws InterruptedException {
        Task task = Task.of(arguments);
        Properties settings = task.consumerSettings();
        settings.setProperty(ConsumerConfig.GROUP_ID_CONFIG, task.topic());
        settings.setProperty(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
        ParallelStreamProcessor<String, byte[]> processor =
                ParallelStreamProcessor.createEosStreamProcessor(ParallelConsumerOptions.<String, byte[]>builder()
                        .consumer(new KafkaConsumer<>(settings, new StringDeserializer(), new ByteArrayDeserializer()))
                        .ordering(ParallelConsumerOptions.ProcessingOrder.KEY)
                        .maxConcurrency(HandBatching.CALLS_AT_ONCE)
                        .batchSize(BATCH)
                        .messageBufferSize(BUFFERED_RECORDS)
                        .commitMode(ParallelConsumerOptions.CommitMode.PERIODIC_CONSUMER_ASYNCHRONOUS)
                        .build());
        HandBatching batching = new HandBatching(task);
        Semaphore written = new Semaphore(0);
        processor.subscribe(List.of(task.topic()));
        processor.poll(batch -> {
            List<Position> positions =
                    batch.stream().map(record -> Position.parse(record.value())).toList();
            batching.handle(positions);
            written.release(positions.size());
        });
        while (!written.tryAcquire(Math.toIntExact(task.records()), 1, TimeUnit.SECONDS)) {
            if (processor.isClosedOrFailed()) {
                System.exit(1);
            }
        }
        System.exit(0);
    }
}
