package dev.millrace.peers;

import java.util.List;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;

/** Plain Kafka Streams with a thread for each partition, which waits for each record's lookup. */
public final class BlockingStreamsJob {
    private BlockingStreamsJob() {}

    public static void main(String[] arguments) {
        Task task = Task.of(arguments);
        Properties settings = task.consumerSettings();
        settings.setProperty(StreamsConfig.APPLICATION_ID_CONFIG, task.topic());
        settings.setProperty(StreamsConfig.NUM_STREAM_THREADS_CONFIG, "6");
        settings.setProperty(StreamsConfig.STATE_DIR_CONFIG, "state");
        settings.setProperty(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, "10");
        HandBatching batching = new HandBatching(task);
        StreamsBuilder builder = new StreamsBuilder();
        builder.stream(task.topic(), Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()))
                .foreach((key, json) -> batching.handle(List.of(Position.parse(json))));
        new KafkaStreams(builder.build(), settings).start();
    }
}
