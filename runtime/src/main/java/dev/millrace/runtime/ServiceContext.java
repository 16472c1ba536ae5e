package dev.millrace.runtime;

import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.TopicNames;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * What a service is given to work with.
 *
 * @param skipMissing whether to go on when a topic no longer has records that were never read
 */
public record ServiceContext(
        Pipeline pipeline,
        KafkaCluster kafka,

        Path dataDir,
        boolean skipMissing,
        Telemetry telemetry,
        StopSignal stop) {

    /** The same, for a part that is stopped on its own. */
    public ServiceContext withStop(StopSignal own) {
        return new ServiceContext(pipeline, kafka, dataDir, skipMissing, telemetry, own);
    }

    public Health health() {
        return telemetry.health();
    }

    public LossPolicy lossPolicy() {
        return new LossPolicy(skipMissing, warnings());
    }

    public Warnings warnings() {
        return telemetry.warnings();
    }

    public Meters meters() {
        return telemetry.meters();
    }

    public TopicNames topics() {
        return new TopicNames(pipeline.name());
    }

    public <T> T patiently(String part, Supplier<T> attempt) {
        return health().patiently(part, stop, attempt);
    }

    /** Does work that needs the topics. They are looked up, or created, again after each {@link Outage}. */
    public void withTopics(String part, Consumer<Topics> work) {
        patientlyDo(part, () -> work.accept(Topics.ensure(kafka, pipeline)));
    }

    public void patientlyDo(String part, Runnable attempt) {
        health().patientlyDo(part, stop, attempt);
    }
}
