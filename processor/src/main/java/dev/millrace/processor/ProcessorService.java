package dev.millrace.processor;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.processor.enrich.Enricher;
import dev.millrace.processor.expression.Expressions;
import dev.millrace.processor.flow.MemoryBudget;
import dev.millrace.processor.flow.Workshop;
import dev.millrace.processor.lookup.Sources;
import dev.millrace.runtime.Causes;
import dev.millrace.runtime.Crew;
import dev.millrace.runtime.Instance;
import dev.millrace.runtime.Meters;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.kafka.ClientMetrics;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.MissingSourceTopicException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.jspecify.annotations.Nullable;

/** Runs the processor. If Kafka Streams gives up during an outage, it is started again from its last commit. */
public final class ProcessorService implements Service {
    private static final String PART = "processor";
    private static final int ROUNDS_BETWEEN_TOPIC_CHECKS = 20;
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(4);

    private final Surroundings surroundings;

    public ProcessorService(Surroundings surroundings) {
        this.surroundings = surroundings;

        surroundings.health().starting(PART);
    }

    /** Fails if an expression is wrong or a lookup's file is missing. Needs no server. */
    public static void check(Pipeline pipeline) {
        Sources.checkFiles(pipeline);
        Expressions.check(pipeline);
    }

    /** Fails if a lookup cannot be opened, or its query does not fit its fields. */
    public static void checkLookups(Pipeline pipeline, Connection database, Warnings warnings) throws SQLException {
        Sources.check(pipeline, database, warnings);
    }

    @Override
    public void run() {
        Pipeline pipeline = surroundings.pipeline();
        Meters meters = surroundings.meters();
        Expressions expressions = Expressions.compile(pipeline, surroundings.warnings());
        MemoryBudget budget = new MemoryBudget(
                requireNonNullElse(
                        pipeline.memory(),
                        MemoryBudget.defaultFor(Runtime.getRuntime().maxMemory())),
                meters);
        try (Instance instance = Instance.claim(surroundings.dataDir(), PART);
                Sources sources = surroundings.patiently(
                        "lookups",
                        () -> Sources.open(
                                pipeline,
                                surroundings.database(),
                                surroundings.vitals().warnings()));
                Enricher enricher = new Enricher(pipeline, sources.byName(), surroundings.vitals())) {
            RocksTuning.loadLibraryInto(instance.lock().directory());
            surroundings.withTopics(
                    PART,
                    topics -> stream(
                            new StreamsSettings(surroundings, topics, instance),
                            new Workshop(
                                    pipeline,
                                    topics.rawId(),
                                    topics.partitions(),
                                    topics::partitionOf,
                                    expressions,
                                    enricher,
                                    budget,
                                    surroundings.vitals(),
                                    surroundings.lossPolicy(),
                                    System::currentTimeMillis)));
        }
    }

    private void stream(StreamsSettings settings, Workshop workshop) {
        try (Admin admin = surroundings.kafka().openAdmin();
                KafkaLogs logs = new KafkaLogs(surroundings.kafka(), surroundings.topics(), admin)) {
            stream(
                    settings,
                    FlowProcessor.topology(workshop, logs, settings.changelog()),
                    new StreamsClients(workshop.budget()),
                    admin);
        }
    }

    @SuppressWarnings("try") // The metrics only have to be open.
    private void stream(StreamsSettings settings, Topology topology, StreamsClients clients, Admin admin) {
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

        KafkaStreams streams = create(settings, topology, clients);
        streams.setUncaughtExceptionHandler(e -> {
            failure.compareAndSet(null, e);
            return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
        try (ClientMetrics metrics =
                new ClientMetrics(surroundings.vitals().registry(), () -> new KafkaStreamsMetrics(streams))) {
            streams.start();
            for (long round = 1; !surroundings.stop().await(Crew.WATCH_INTERVAL); round++) {
                Throwable cause = failure.get();
                if (cause != null) {
                    settings.topics().checkUnchanged(surroundings.kafka(), admin);
                    throw explain(cause);
                }
                if (round % ROUNDS_BETWEEN_TOPIC_CHECKS == 0) {
                    settings.topics().checkUnchanged(surroundings.kafka(), admin);
                }
                if (streams.state() == KafkaStreams.State.RUNNING) {
                    surroundings.health().ready(PART);
                }
            }
        } finally {
            close(streams, clients);
        }
    }

    /** Without brokers or topics Streams is slow to close, and its successor needs its directory. */
    private void close(KafkaStreams streams, StreamsClients clients) {
        CloseOptions options = CloseOptions.timeout(CLOSE_TIMEOUT)
                .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP);
        while (!streams.close(options) && !surroundings.stop().isRaised()) {
            surroundings.health().trouble(PART, "Kafka Streams is closing, and will then be started again");
            clients.abandonTransactions();
        }
    }

    private KafkaStreams create(StreamsSettings settings, Topology topology, StreamsClients clients) {
        try {
            return new KafkaStreams(topology, settings.properties(), clients);
        } catch (KafkaException e) {
            throw surroundings.kafka().explain(e);
        }
    }

    private RuntimeException explain(Throwable failure) {
        Causes causes = Causes.of(failure);
        Optional<MillraceException> ours = causes.find(MillraceException.class);
        if (ours.isPresent()) {
            return ours.get();
        }

        if (causes.has(MissingSourceTopicException.class)) {
            return new Outage("the raw topic is not there", failure);
        }
        Throwable root = causes.chain().get(causes.chain().size() - 1);
        return root instanceof KafkaException
                ? surroundings.kafka().explain(failure)
                : new IllegalStateException("the processor has failed", failure);
    }
}
