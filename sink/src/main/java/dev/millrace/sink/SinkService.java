package dev.millrace.sink;

import dev.millrace.runtime.Causes;
import dev.millrace.runtime.Instance;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.Surroundings;
import dev.millrace.schemas.MillraceException;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;

/** Runs the sink. After any failure it starts again from the offsets that the database has committed. */
public final class SinkService implements Service {
    static final String PART = "sink";

    private final Surroundings surroundings;
    private final Supplier<Destination> destinations;

    public SinkService(Surroundings surroundings, Supplier<Destination> destinations) {
        this.surroundings = surroundings;
        this.destinations = destinations;
        surroundings.health().starting(PART);
    }

    @Override
    public void run() {
        SinkMeters meters = new SinkMeters(surroundings.meters());
        try (Instance instance = Instance.claim(surroundings.dataDir(), PART)) {
            surroundings.withTopics(PART, topics -> {
                try (Destination destination = destinations.get()) {
                    destination.prepare();
                    try (Loader loader = new Loader(surroundings, topics, instance, destination, meters)) {
                        loader.run();
                    }
                } catch (KafkaException e) {
                    throw Causes.of(e)
                            .find(MillraceException.class)
                            .orElseGet(() -> surroundings.kafka().explain(e));
                }
            });
        }
    }
}
