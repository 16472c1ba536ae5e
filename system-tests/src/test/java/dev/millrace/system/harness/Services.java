package dev.millrace.system.harness;

import static org.awaitility.Awaitility.await;

import dev.millrace.cli.ledger.Auditor;
import dev.millrace.cli.ledger.Ledger;
import dev.millrace.cli.ledger.Standing;
import dev.millrace.processor.ProcessorService;
import dev.millrace.producer.InputBoundaries;
import dev.millrace.producer.ProducerService;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.Threads;
import dev.millrace.runtime.Vitals;
import dev.millrace.runtime.WaitingKeys;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.TopicNames;
import dev.millrace.sink.Books;
import dev.millrace.sink.SinkService;
import dev.millrace.sink.postgres.PostgresBooks;
import dev.millrace.sink.postgres.PostgresDestination;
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
    private final Vitals vitals =
            new Vitals(new Health(), new CompositeMeterRegistry(), new WaitingKeys(), new Warnings(warnings::add));
    public final Health health = vitals.health();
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

    private Surroundings surroundings() {
        return new Surroundings(pipeline, kafka, pipeline.database()::url, dataDir, skipMissing, vitals, stop);
    }

    /** Publishes the finite sources. */
    public Services produce() {
        new ProducerService(surroundings()).run();
        return this;
    }

    public Services startProducer() {
        return start(new ProducerService(surroundings()));
    }

    public Services startProcessor() {
        return start(new ProcessorService(surroundings()));
    }

    public Services startSink() {
        return start(new SinkService(
                surroundings(),
                context -> new PostgresDestination(pipeline, pipeline.database().url(), context)));
    }

    private Services start(Service service) {
        running.add(new Threads("test").start(() -> {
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
                    running.stream().filter(CompletableFuture::isDone).forEach(Threads::resultOf);
                    return condition.call();
                });
    }

    /** Marks the end of the input, and waits until all before it has its outcome in the database. */
    public Ledger awaitSettled() {
        Map<Integer, Long> ends = new InputBoundaries(surroundings()).markEnd();
        Topics topics = Topics.ensure(kafka, pipeline);
        try (Books books =
                new PostgresBooks(pipeline.name(), pipeline.database().url())) {
            awaitThat(() -> new Standing(books.balance(), topics).isSettledThrough(ends, kafka));
            return new Standing(books.balance(), topics).ledger(0);
        }
    }

    public Ledger ledger() {
        try (Books books =
                new PostgresBooks(pipeline.name(), pipeline.database().url())) {
            return new Auditor(kafka, new TopicNames(pipeline.name()))
                    .report(books)
                    .ledger();
        }
    }

    @Override
    public void close() {
        stop.raise();
        running.forEach(service -> Threads.endsWithin(service, Duration.ofSeconds(20)));
    }
}
