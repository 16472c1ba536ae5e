package dev.millrace.cli;

import dev.millrace.cli.admin.AdminServer;
import dev.millrace.embedded.Tenancy;
import dev.millrace.processor.ProcessorService;
import dev.millrace.producer.ProducerService;
import dev.millrace.runtime.Crew;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.Vitals;
import dev.millrace.runtime.database.SetupScript;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.sink.SinkService;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** One service in a process of its own. It waits for whatever it needs. */
abstract class ServiceCommand implements Callable<Integer> {
    @Mixin
    private final PipelineOptions options = new PipelineOptions();

    @Mixin
    private final ServiceOptions serviceOptions = new ServiceOptions();

    /** Fails for whatever is wrong that can be seen without a server. */
    abstract void check(Pipeline pipeline);

    abstract Service create(Surroundings surroundings, Servers servers);

    /** Whether a stop leaves work undone that the command would have finished. */
    boolean isFinite(Pipeline pipeline) {
        return false;
    }

    @Override
    public Integer call() {
        Pipeline pipeline = options.read();
        check(pipeline);
        Path dataDir = options.dataDir(pipeline);
        DataDirectory.open(dataDir);
        StopSignal stop = Signals.listen();
        try (Servers servers = options.servers(pipeline, Tenancy.GUEST, stop);
                AdminServer admin = serviceOptions.serveAdmin(pipeline, servers, false);
                Crew crew = new Crew(stop)) {
            Vitals vitals = ServiceOptions.vitalsOf(admin);
            CompletableFuture<Boolean> finished = crew.start(
                    "service",
                    () -> vitals.health()
                            .patiently(
                                    "servers",
                                    stop,
                                    () -> create(
                                            serviceOptions.surroundings(pipeline, servers, dataDir, vitals, stop),
                                            servers))
                            .run());
            return crew.awaitOrStop(finished) || !isFinite(pipeline) ? 0 : Signals.statusIfUnfinished();
        }
    }

    @Command(
            name = "producer",
            description = "Runs only the producer. If every source is finite it exits once they are published.")
    static final class Producer extends ServiceCommand {
        @Override
        void check(Pipeline pipeline) {
            ProducerService.check(pipeline);
        }

        @Override
        Service create(Surroundings surroundings, Servers servers) {
            return new ProducerService(surroundings);
        }

        @Override
        boolean isFinite(Pipeline pipeline) {
            return pipeline.isFinite();
        }
    }

    @Command(name = "processor", description = "Runs only the processor. Start more to share the partitions.")
    static final class Processor extends ServiceCommand {
        @Override
        void check(Pipeline pipeline) {
            ProcessorService.check(pipeline);
        }

        @Override
        Service create(Surroundings surroundings, Servers servers) {
            return new ProcessorService(surroundings);
        }
    }

    @Command(name = "sink", description = "Runs only the sink. Start more to share the partitions.")
    static final class Sink extends ServiceCommand {
        @Override
        void check(Pipeline pipeline) {
            Optional.ofNullable(pipeline.database().setup()).ifPresent(SetupScript::read);
        }

        @Override
        Service create(Surroundings surroundings, Servers servers) {
            return new SinkService(surroundings, servers::destination);
        }
    }
}
