package dev.millrace.peers;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.connector.jdbc.JdbcConnectionOptions;
import org.apache.flink.connector.jdbc.JdbcExecutionOptions;
import org.apache.flink.connector.jdbc.core.datastream.sink.JdbcSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.core.execution.CheckpointingMode;
import org.apache.flink.streaming.api.datastream.AsyncDataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.async.AsyncFunction;
import org.apache.flink.streaming.api.functions.async.ResultFuture;

/** Source, ordered async I/O and batched JDBC in one operator chain, at least once. */
public final class FlinkJob {
    private static final int PARALLELISM = 2;
    private static final int CAPACITY = 16_384;
    /** A timeout would cost a timer for each record. */
    private static final long NO_TIMEOUT = 0;

    private FlinkJob() {}

    public static void main(String[] arguments) throws Exception {
        Task task = Task.of(arguments);
        StreamExecutionEnvironment flink =
                StreamExecutionEnvironment.createLocalEnvironment(PARALLELISM, configuration());
        KafkaSource<Position> source = KafkaSource.<Position>builder()
                .setProperties(task.consumerSettings())
                .setTopics(task.topic())
                .setBounded(OffsetsInitializer.latest())
                .setValueOnlyDeserializer(new Parse())
                .build();
        AsyncDataStream.orderedWait(
                        flink.fromSource(source, WatermarkStrategy.noWatermarks(), "kafka"),
                        new FindDriver(),
                        NO_TIMEOUT,
                        MILLISECONDS,
                        CAPACITY)
                .sinkTo(JdbcSink.<Position>builder()
                        .withQueryStatement(Position.INSERT, (insert, position) -> position.bind(insert))
                        .withExecutionOptions(JdbcExecutionOptions.builder()
                                .withBatchSize(5000)
                                .withBatchIntervalMs(1000)
                                .build())
                        .buildAtLeastOnce(new JdbcConnectionOptions.JdbcConnectionOptionsBuilder()
                                .withUrl(task.jdbcUrl())
                                .build()));
        flink.execute();
    }

    private static Configuration configuration() {
        return new Configuration()
                .set(PipelineOptions.OBJECT_REUSE, true)
                .set(PipelineOptions.GENERIC_TYPES, false)
                .set(RestartStrategyOptions.RESTART_STRATEGY, "none")
                .set(CheckpointingOptions.CHECKPOINTING_INTERVAL, Duration.ofSeconds(10))
                .set(CheckpointingOptions.CHECKPOINTING_CONSISTENCY_MODE, CheckpointingMode.AT_LEAST_ONCE)
                .set(
                        CheckpointingOptions.CHECKPOINTS_DIRECTORY,
                        Path.of("checkpoints").toUri().toString());
    }

    private static final class Parse extends AbstractDeserializationSchema<Position> {
        private static final long serialVersionUID = 1;

        @Override
        public Position deserialize(byte[] json) {
            return Position.parse(json);
        }
    }

    private static final class FindDriver implements AsyncFunction<Position, Position> {
        private static final long serialVersionUID = 1;

        @Override
        public void asyncInvoke(Position position, ResultFuture<Position> result) {
            CompletableFuture.delayedExecutor(60, MILLISECONDS, Runnable::run).execute(() -> {
                position.driver = "driver of " + position.vehicle;
                result.complete(List.of(position));
            });
        }
    }
}
