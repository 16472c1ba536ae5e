package dev.millrace.runtime;

import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.TopicNames;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * What a service is given to work with.
 *
 * @param database the pipeline's database, which is found or started only for a service that asks
 * @param skipMissing whether to go on when a topic no longer has records that were never read
 */
public record Surroundings(
        Pipeline pipeline,
        KafkaCluster kafka,
        Supplier<DatabaseUrl> database,
        Path dataDir,
        boolean skipMissing,
        Vitals vitals,
        StopSignal stop) {

    /** The same, for a part that is stopped on its own. */
    public Surroundings withStop(StopSignal own) {
        return new Surroundings(pipeline, kafka, database, dataDir, skipMissing, vitals, own);
    }

    public Health health() {
        return vitals.health();
    }

    public LossPolicy lossPolicy() {
        return new LossPolicy(skipMissing, warnings());
    }

    public Warnings warnings() {
        return vitals.warnings();
    }

    public Meters meters() {
        return vitals.meters();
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
