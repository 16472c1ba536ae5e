package dev.millrace.cli;

import dev.millrace.cli.admin.AdminServer;
import dev.millrace.cli.ledger.Ledger;
import dev.millrace.embedded.Tenancy;
import dev.millrace.processor.ProcessorService;
import dev.millrace.producer.InputBoundaries;
import dev.millrace.producer.ProducerService;
import dev.millrace.runtime.Crew;
import dev.millrace.runtime.DirectoryLock;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.Threads;
import dev.millrace.runtime.Vitals;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.sink.Destination;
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
                Servers servers = options.servers(pipeline, Tenancy.HOST, stop);
                AdminServer admin = serviceOptions.serveAdmin(pipeline, servers, !finite)) {
            Vitals vitals = ServiceOptions.vitalsOf(admin);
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
            Progress progress =
                    new Progress(serviceOptions.surroundings(pipeline, servers, dataDir, vitals, stop), servers);
            boolean finished = runServices(progress, servers, finite);
            Terminal.progress("");
            report(pipeline, finished ? progress.ledger() : progress.audit());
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
    private static void reach(Servers servers, Pipeline pipeline) {
        if (pipeline.database().url() != null) {
            servers.books().close();
        }
        Threads.sideBySide(List.of(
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
                () -> {
                    try (Destination destination = servers.destination()) {
                        destination.prepare();
                    }
                }));
    }

    /** Returns whether all input has been settled, rather than the services stopped. */
    private boolean runServices(Progress progress, Servers servers, boolean finite) {
        Surroundings surroundings = progress.surroundings();
        InputBoundaries boundaries = new InputBoundaries(surroundings);
        Service producer = drain ? () -> {} : new ProducerService(surroundings);
        ProcessorService processor = new ProcessorService(surroundings);
        SinkService sink = new SinkService(surroundings, servers::destination);
        surroundings.health().ready("servers");
        try (Crew crew = new Crew(surroundings.stop())) {
            crew.start("sink", sink);
            // The processor must not judge the silence since the last run before the producer has said that it is back.
            CompletableFuture<Boolean> announced = crew.start("producer", boundaries::markStart);
            crew.start("processor", () -> {
                if (announced.join()) {
                    processor.run();
                }
            });
            CompletableFuture<Boolean> published = crew.start("producer", () -> {
                if (announced.join()) {
                    producer.run();
                }
            });

            return crew.awaitOrStop(crew.start(
                    "progress", () -> progress.follow(() -> finite && published.getNow(false), boundaries::markEnd)));
        }
    }

    private void report(Pipeline pipeline, Optional<Ledger> found) {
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
                .ifPresent(table -> {
                    String name = table.toString().matches("[a-z_][a-z0-9_.]*")
                            ? table.toString()
                            : '"' + table.toString().replace(".", "\".\"") + '"';
                    Terminal.advise("To query the result: " + options.command("sql") + " "
                            + PipelineOptions.quoted("select * from " + name + " limit 10"));
                });
    }
}
