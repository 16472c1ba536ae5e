package dev.millrace.cli;

import dev.millrace.console.AdminServer;
import dev.millrace.database.Database;
import dev.millrace.database.DatabaseWriter;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.ledger.Ledger;
import dev.millrace.processor.ProcessorService;
import dev.millrace.producer.InputBoundaries;
import dev.millrace.producer.ProducerService;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.DirectoryLock;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.ServiceGroup;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Telemetry;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.sink.SinkService;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** All three services in one process. */
@Command(
        name = "run",
        description = "Runs the whole pipeline. If every source is finite it drains, prints the ledger and exits.")
final class RunCommand implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(RunCommand.class);

    @Mixin
    private final PipelineOptions options = new PipelineOptions();

    @Mixin
    private final ServiceOptions serviceOptions = new ServiceOptions();

    @Option(names = "--json", description = "Prints the ledger as one line of JSON.")
    private boolean json;

    @Option(names = "--drain", description = "Starts no source. Finishes what is in Kafka already, and exits.")
    private boolean drain;

    @Override
    @SuppressWarnings("try") // The lock only has to be held.
    public Integer call() {
        Pipeline pipeline = options.read();
        CheckCommand.checkFiles(pipeline, !drain);
        Path dataDir = options.dataDir(pipeline);
        StopSignal stop = Signals.listen();
        boolean finite = drain || pipeline.isFinite();
        try (DirectoryLock lock = claim(dataDir);
                PipelineServers servers = options.servers(pipeline, LeaseMode.HOST, stop);
                AdminServer admin = serviceOptions.serveAdmin(pipeline, servers, !finite)) {
            Telemetry telemetry = ServiceOptions.telemetryOf(admin);
            Terminal.progress("starting");
            reach(servers, pipeline);
            if (admin != null) {
                LOG.info(
                        "serving {}: the console is at {}, Kafka at {}, and the database at {}",
                        pipeline.name(),
                        admin.url(),
                        servers.kafka().address(),
                        servers.database());
            }
            ProgressMonitor progress =
                    new ProgressMonitor(serviceOptions.context(pipeline, servers, dataDir, telemetry, stop), servers);
            boolean finished = runServices(progress, servers, finite);
            Terminal.progress("");
            report(pipeline, servers.database(), finished ? progress.ledger() : progress.audit());
            return finished || !finite ? 0 : Signals.statusIfUnfinished();
        }
    }

    private static DirectoryLock claim(Path dataDir) {
        DataDirectory.open(dataDir);
        return DirectoryLock.tryAcquire(dataDir.resolve("run"))
                .orElseThrow(() -> new MillraceException("another \"millrace run\" is already using the data directory "
                        + dataDir + "; stop it, or choose another with --data-dir"));
    }

    /** At the start, a server that does not answer is more likely a mistake than an outage, so it is not waited for. */
    private static void reach(PipelineServers servers, Pipeline pipeline) {
        if (pipeline.database().url() != null) {
            servers.openLedger().close();
        }
        DaemonThreads.sideBySide(List.of(
                () -> {
                    Topics topics = Topics.ensure(servers.kafka(), pipeline);
                    if (topics.partitions() != pipeline.partitions()) {
                        LOG.warn(
                                "{} exists already, so its {} partitions are used and not {}",
                                topics.names().raw(),
                                topics.partitions(),
                                pipeline.partitions());
                    }
                },
                servers::readyDatabase));
        // Only now, so that a run which cannot reach Kafka creates no table.
        try (DatabaseWriter writer = servers.openWriter()) {
            writer.prepare();
        }
    }

    /** Returns whether all input has been settled, rather than the services stopped. */
    private boolean runServices(ProgressMonitor progress, PipelineServers servers, boolean finite) {
        ServiceContext context = progress.context();
        InputBoundaries boundaries = new InputBoundaries(context);
        Service producer = drain ? () -> {} : new ProducerService(context);
        ProcessorService processor = new ProcessorService(context, servers::readyDatabase);
        SinkService sink = new SinkService(context, servers::readyDatabase);
        context.health().ready("servers");
        try (ServiceGroup group = new ServiceGroup(context.stop())) {
            group.start("sink", sink);
            // The processor must not judge the silence since the last run before the producer has said that it is back.
            CompletableFuture<Boolean> announced = group.start("producer", boundaries::markStart);
            group.start("processor", () -> {
                if (announced.join()) {
                    processor.run();
                }
            });
            CompletableFuture<Boolean> published = group.start("producer", () -> {
                if (announced.join()) {
                    producer.run();
                }
            });

            return group.awaitOrStop(group.start(
                    "progress", () -> progress.follow(() -> finite && published.getNow(false), boundaries::markEnd)));
        }
    }

    private void report(Pipeline pipeline, Database database, Optional<Ledger> found) {
        found.ifPresent(ledger -> {
            Terminal.OUT.println(ledger.format(json));
            Terminal.OUT.flush();
            if (ledger.settled().rejected() > 0) {
                Terminal.advise(String.format(
                        Locale.ROOT,
                        "warning: rejected records: %,d. To see why: %s",
                        ledger.settled().rejected(),
                        options.command("rejects")));
            }
        });
        pipeline.sinks(SinkSpec.Table.class).stream()
                .findFirst()
                .filter(table -> !json)
                .ifPresent(table -> Terminal.advise("To query the result: " + options.command("sql") + " "
                        + PipelineOptions.quoted(database.dialect().selectFirst(10, table))));
    }
}
