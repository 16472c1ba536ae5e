package dev.millrace.cli;

import dev.millrace.console.AdminServer;
import dev.millrace.database.SetupScript;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.processor.ProcessorService;
import dev.millrace.producer.ProducerService;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.ServiceGroup;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Telemetry;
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

    abstract Service create(ServiceContext context, PipelineServers servers);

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
        try (PipelineServers servers = options.servers(pipeline, LeaseMode.GUEST, stop);
                AdminServer admin = serviceOptions.serveAdmin(pipeline, servers, false);
                ServiceGroup group = new ServiceGroup(stop)) {
            Telemetry telemetry = ServiceOptions.telemetryOf(admin);
            CompletableFuture<Boolean> finished = group.start(
                    "service",
                    () -> telemetry
                            .health()
                            .patiently(
                                    "servers",
                                    stop,
                                    () -> create(
                                            serviceOptions.context(pipeline, servers, dataDir, telemetry, stop),
                                            servers))
                            .run());
            return group.awaitOrStop(finished) || !isFinite(pipeline) ? 0 : Signals.statusIfUnfinished();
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
        Service create(ServiceContext context, PipelineServers servers) {
            return new ProducerService(context);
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
        Service create(ServiceContext context, PipelineServers servers) {
            return new ProcessorService(context, servers::readyDatabase);
        }
    }

    @Command(name = "sink", description = "Runs only the sink. Start more to share the partitions.")
    static final class Sink extends ServiceCommand {
        @Override
        void check(Pipeline pipeline) {
            Optional.ofNullable(pipeline.database().setup()).ifPresent(SetupScript::read);
        }

        @Override
        Service create(ServiceContext context, PipelineServers servers) {
            return new SinkService(context, servers::readyDatabase);
        }
    }
}
