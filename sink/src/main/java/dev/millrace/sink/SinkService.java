package dev.millrace.sink;

import dev.millrace.runtime.Causes;
import dev.millrace.runtime.Instance;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.Surroundings;
import dev.millrace.schemas.MillraceException;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;

/** Runs the sink. After any failure it starts again from the offsets that the database has committed. */
public final class SinkService implements Service {
    static final String PART = "sink";

    private final Surroundings surroundings;
    private final Function<SinkContext, Destination> destinations;
    private final SinkContext context;
    private boolean started;

    public SinkService(Surroundings surroundings, Function<SinkContext, Destination> destinations) {
        this.surroundings = surroundings;
        this.destinations = destinations;
        this.context = new SinkContext(surroundings.warnings());
        surroundings.health().starting(PART);
    }

    @Override
    public void run() {
        SinkMeters meters = new SinkMeters(surroundings.meters());
        try (Instance instance = Instance.claim(surroundings.dataDir(), PART)) {
            surroundings.withTopics(PART, topics -> {
                try (Destination destination = open()) {
                    destination.requireTables();
                    try (Loader loader =
                            new Loader(surroundings, topics, instance, destination, meters, context.size())) {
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

    /** At the start, a refused login or a table that does not fit is a mistake. Later it is someone's change in progress. */
    private Destination open() {
        try {
            Destination destination = destinations.apply(context);
            try {
                destination.prepare();
            } catch (RuntimeException e) {
                destination.close();
                throw e;
            }
            started = true;
            return destination;
        } catch (MillraceException e) {
            throw started ? Outage.of(e) : e;
        }
    }
}
