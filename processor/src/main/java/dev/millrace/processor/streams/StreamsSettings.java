package dev.millrace.processor.streams;

import dev.millrace.runtime.InstanceIdentity;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.kafka.Topics;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.streams.StreamsConfig;

/** How Kafka Streams is set up. The pipeline's {@code kafka} block may change the tuning, but not the guarantees. */
record StreamsSettings(ServiceContext context, Topics topics, InstanceIdentity instance) {
    Properties properties() {
        int threads =
                Math.max(1, Math.min(topics.partitions(), Runtime.getRuntime().availableProcessors() / 2));
        Map<String, Object> tuning = new HashMap<>();
        tuning.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, threads);
        tuning.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, CommitPolicy.BEHIND.toMillis());
        tuning.put(StreamsConfig.POLL_MS_CONFIG, 50);
        tuning.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, -1);
        tuning.put(StreamsConfig.REPLICATION_FACTOR_CONFIG, (int) topics.replicas());
        tuning.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, RocksDbSettings.class);
        tuning.put(StreamsConfig.mainConsumerPrefix(ConsumerConfig.MAX_POLL_RECORDS_CONFIG), 5000);
        // Nothing is visible before the commit, which sends whatever is lingering.
        tuning.put(ProducerConfig.LINGER_MS_CONFIG, 500);
        tuning.put(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
        // By then the transaction has timed out, so waiting longer would only put off recovery.
        tuning.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, 10_000);
        // One fetch is what can be read beyond the memory budget, so it is kept small.
        tuning.put(StreamsConfig.mainConsumerPrefix(ConsumerConfig.FETCH_MAX_BYTES_CONFIG), 2 << 20);
        tuning.put(StreamsConfig.restoreConsumerPrefix(ConsumerConfig.FETCH_MAX_BYTES_CONFIG), 8 << 20);
        tuning.put(StreamsConfig.restoreConsumerPrefix(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG), 50);
        Properties properties = new Properties();
        properties.putAll(context.kafka()
                .settings(
                        tuning,
                        Map.of(
                                StreamsConfig.APPLICATION_ID_CONFIG,
                                topics.names().processor(),
                                StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
                                StreamsConfig.EXACTLY_ONCE_V2,
                                StreamsConfig.GROUP_PROTOCOL_CONFIG,
                                "classic",
                                StreamsConfig.STATE_DIR_CONFIG,
                                stateDirectory().toString(),
                                StreamsConfig.mainConsumerPrefix(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG),
                                instance.id(),
                                StreamsConfig.mainConsumerPrefix(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG),
                                "none",
                                ProducerConfig.ACKS_CONFIG,
                                "all")));
        return properties;
    }

    /** State that was built from an earlier topic of the same name is in another directory, and so is never used. */
    private Path stateDirectory() {
        return instance.lock().directory().resolve("state-" + topics.rawId());
    }

    /** Most of the changelog is soon deleted again. Small segments let Kafka compact it, which keeps restores short. */
    Map<String, String> changelog() {
        int maxMessage = context.kafka().maxMessageBytes();
        return Map.of(
                TopicConfig.MAX_MESSAGE_BYTES_CONFIG, String.valueOf(maxMessage),
                TopicConfig.SEGMENT_BYTES_CONFIG, String.valueOf(4 * maxMessage),
                TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG, String.valueOf(Math.max(1, topics.replicas() - 1)));
    }
}
