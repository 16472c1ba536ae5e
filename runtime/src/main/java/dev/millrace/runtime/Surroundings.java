package dev.millrace.runtime;

import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.TopicNames;
import java.nio.file.Path;
import java.util.function.Supplier;

/**
 * What a service is given to work with.
 *
 * @param database the pipeline's database, which is found or started only for a service that asks
 */
public record Surroundings(
        Pipeline pipeline,
        KafkaCluster kafka,
        Supplier<DatabaseUrl> database,
        Path dataDir,
        Health health,
        StopSignal stop) {

    public TopicNames topics() {
        return new TopicNames(pipeline.name());
    }

    /** Tries until there is no {@link Outage}, and meanwhile shows it as this part's trouble. */
    public <T> T patiently(String part, Supplier<T> attempt) {
        for (int failures = 1; ; failures++) {
            try {
                T result = attempt.get();
                health.ready(part);
                return result;
            } catch (Outage outage) {
                health.trouble(part, String.valueOf(outage.getMessage()));
                stop.pause(Backoff.STANDARD.after(failures));
            }
        }
    }

    public void patientlyDo(String part, Runnable attempt) {
        patiently(part, () -> {
            attempt.run();
            return true;
        });
    }
}
