package dev.millrace.producer;

import dev.millrace.producer.file.FileSource;
import dev.millrace.producer.listen.Certificates;
import dev.millrace.runtime.Crew;
import dev.millrace.runtime.Instance;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.Threads;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Runs the pipeline's sources. It ends by itself if all of them are finite. */
public final class ProducerService implements Service {
    private static final String PART = "producer";

    private final Surroundings surroundings;

    public ProducerService(Surroundings surroundings) {
        this.surroundings = surroundings;
        List<SourceSpec> sources = surroundings.pipeline().sources();
        if (sources.stream().anyMatch(Readers::handles)) {
            surroundings.health().starting(Readers.PART);
        }
        if (!sources.stream().allMatch(Readers::handles)) {
            surroundings.health().starting(Receivers.PART);
            surroundings.health().starting(Receivers.LISTENERS);
        }
    }

    /** Fails if a file that a source names is missing, or cannot give the record's fields. Needs no server. */
    public static void check(Pipeline pipeline) {
        FileSource.check(pipeline);
        pipeline.sources().forEach(Certificates::check);
    }

    @Override
    public void run() {
        List<SourceSpec> sources = surroundings.pipeline().sources();
        Surroundings own = surroundings.withStop(new StopSignal());
        try (Instance instance = Instance.claim(surroundings.dataDir(), PART);
                Crew crew = new Crew(own.stop())) {
            List<CompletableFuture<Boolean>> parts = new ArrayList<>();
            if (sources.stream().anyMatch(Readers::handles)) {
                parts.add(crew.start("readers", new Readers(own, instance)));
            }
            if (!sources.stream().allMatch(Readers::handles)) {

                parts.add(crew.start("receivers", new Receivers(own, instance)));
            }
            CompletableFuture<Void> all = CompletableFuture.allOf(parts.toArray(CompletableFuture<?>[]::new));
            while (!Threads.endsWithin(all, Crew.WATCH_INTERVAL) && !own.stop().isRaised()) {
                surroundings.stop().pause(Duration.ZERO);
            }
        }
    }
}
