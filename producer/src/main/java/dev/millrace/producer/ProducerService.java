package dev.millrace.producer;

import dev.millrace.producer.source.Source;
import dev.millrace.producer.source.SourceConnector;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.InstanceIdentity;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.ServiceGroup;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.pipeline.Pipeline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Runs the pipeline's sources. It ends by itself if all of them are finite. */
public final class ProducerService implements Service {
    private static final String PART = "producer";

    private final ServiceContext context;

    public ProducerService(ServiceContext context) {
        this.context = context;
        List<Source> sources = context.pipeline().sources(Source.class);
        if (sources.stream().anyMatch(Source::keepsPosition)) {
            context.health().starting(PullSourceRunner.PART);
        }
        if (!sources.stream().allMatch(Source::keepsPosition)) {
            context.health().starting(PushSourceRunner.PART);
            context.health().starting(PushSourceRunner.LISTENERS);
        }
    }

    /** Fails if a file that a source names is missing, or cannot give the record's fields. Needs no server. */
    public static void check(Pipeline pipeline) {
        SourceConnector.all().forEach(connector -> connector.check(pipeline));
    }

    @Override
    public void run() {
        List<Source> sources = context.pipeline().sources(Source.class);
        ServiceContext own = context.withStop(new StopSignal());
        try (InstanceIdentity instance = InstanceIdentity.claim(context.dataDir(), PART);
                ServiceGroup group = new ServiceGroup(own.stop())) {
            List<CompletableFuture<Boolean>> parts = new ArrayList<>();
            if (sources.stream().anyMatch(Source::keepsPosition)) {
                parts.add(group.start("pull-sources", new PullSourceRunner(own, instance)));
            }
            if (!sources.stream().allMatch(Source::keepsPosition)) {

                parts.add(group.start("push-sources", new PushSourceRunner(own, instance)));
            }
            CompletableFuture<Void> all = CompletableFuture.allOf(parts.toArray(CompletableFuture<?>[]::new));
            while (!DaemonThreads.endsWithin(all, ServiceGroup.WATCH_INTERVAL)
                    && !own.stop().isRaised()) {
                context.stop().pause(Duration.ZERO);
            }
        }
    }
}
