package dev.millrace.system.harness;

import static org.awaitility.Awaitility.await;

import dev.millrace.database.LedgerReader;
import dev.millrace.ledger.Ledger;
import dev.millrace.ledger.StatusReader;
import dev.millrace.ledger.StoredProgress;
import dev.millrace.processor.ProcessorService;
import dev.millrace.producer.InputBoundaries;
import dev.millrace.producer.ProducerService;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Telemetry;
import dev.millrace.runtime.WaitingKeys;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.TopicNames;
import dev.millrace.sink.SinkService;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;

/** A pipeline's services, running in the test's JVM against real servers. */
public final class Services implements AutoCloseable {
    public final List<String> warnings = new CopyOnWriteArrayList<>();
    private final Telemetry telemetry =
            new Telemetry(new Health(), new CompositeMeterRegistry(), new WaitingKeys(), new Warnings(warnings::add));
    public final Health health = telemetry.health();
    public boolean skipMissing;

    private final Pipeline pipeline;
    private final Path dataDir;
    private final KafkaCluster kafka;
    private final StopSignal stop = new StopSignal();
    private final List<CompletableFuture<?>> running = new ArrayList<>();

    Services(Pipeline pipeline, Path dataDir) {
        this.pipeline = pipeline;
        this.dataDir = dataDir;
        this.kafka = new KafkaCluster(pipeline.kafka(), pipeline.record().maxSize());
    }

    private ServiceContext context() {
        return new ServiceContext(pipeline, kafka, dataDir, skipMissing, telemetry, stop);
    }

    private dev.millrace.database.Database database() {
        return dev.millrace.database.Database.at(pipeline.database().url());
    }

    /** Publishes the finite sources. */
    public Services produce() {
        new ProducerService(context()).run();
        return this;
    }

    public Services startProducer() {
        return start(new ProducerService(context()));
    }

    public Services startProcessor() {
        return start(new ProcessorService(context(), this::database));
    }

    public Services startSink() {
        return start(new SinkService(context(), this::database));
    }

    private Services start(Service service) {
        running.add(new DaemonThreads("test").start(() -> {
            service.run();
            return true;
        }));
        return this;
    }

    /** Waits for a condition, and throws the failure of any service meanwhile. */
    public void awaitThat(Callable<Boolean> condition) {
        await().atMost(Duration.ofMinutes(3))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(30))
                .pollInSameThread()
                .until(() -> {
                    running.stream().filter(CompletableFuture::isDone).forEach(DaemonThreads::resultOf);
                    return condition.call();
                });
    }

    /** Marks the end of the input, and waits until all before it has its outcome in the database. */
    public Ledger awaitSettled() {
        Map<Integer, Long> ends = new InputBoundaries(context()).markEnd();
        Topics topics = Topics.ensure(kafka, pipeline);
        try (LedgerReader ledgerReader = database().openLedger(pipeline.name())) {
            awaitThat(() -> new StoredProgress(ledgerReader.snapshot(), topics).isSettledThrough(ends, kafka));
            return new StoredProgress(ledgerReader.snapshot(), topics).ledger(0);
        }
    }

    public Ledger ledger() {
        try (LedgerReader ledgerReader = database().openLedger(pipeline.name())) {
            return new StatusReader(kafka, new TopicNames(pipeline.name()))
                    .report(ledgerReader)
                    .ledger();
        }
    }

    @Override
    public void close() {
        stop.raise();
        running.forEach(service -> DaemonThreads.endsWithin(service, Duration.ofSeconds(20)));
    }
}
