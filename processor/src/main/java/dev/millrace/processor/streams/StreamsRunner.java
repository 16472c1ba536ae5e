package dev.millrace.processor.streams;

import dev.millrace.processor.flow.ProcessorResources;
import dev.millrace.runtime.CauseChain;
import dev.millrace.runtime.InstanceIdentity;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.ServiceGroup;
import dev.millrace.runtime.kafka.ClientMetrics;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.MillraceException;
import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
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

/** Runs the partitions' flows in Kafka Streams. */
public final class StreamsRunner {
    private static final int ROUNDS_BETWEEN_TOPIC_CHECKS = 20;

    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(4);

    private final ServiceContext context;
    private final InstanceIdentity instance;
    private final String part;

    /** {@code part} is what its health is reported as. */
    public StreamsRunner(ServiceContext context, InstanceIdentity instance, String part) {
        this.context = context;
        this.instance = instance;
        this.part = part;
        RocksDbSettings.loadLibraryInto(instance.lock().directory());
    }

    /** Returns when it is stopped, and throws if Streams gives up. */
    public void run(Topics topics, ProcessorResources resources) {
        StreamsSettings settings = new StreamsSettings(context, topics, instance);
        try (Admin admin = context.kafka().openAdmin();
                KafkaPartitionLogs logs = new KafkaPartitionLogs(context.kafka(), context.topics(), admin)) {
            stream(
                    settings,
                    FlowProcessor.topology(resources, logs, settings.changelog()),
                    new StreamsClients(resources.budget()),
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
                new ClientMetrics(context.telemetry().registry(), () -> new KafkaStreamsMetrics(streams))) {
            streams.start();
            for (long round = 1; !context.stop().await(ServiceGroup.WATCH_INTERVAL); round++) {
                Throwable cause = failure.get();
                if (cause != null) {
                    settings.topics().checkUnchanged(context.kafka(), admin);
                    throw explain(cause);
                }
                if (round % ROUNDS_BETWEEN_TOPIC_CHECKS == 0) {
                    settings.topics().checkUnchanged(context.kafka(), admin);
                }
                if (streams.state() == KafkaStreams.State.RUNNING) {
                    context.health().ready(part);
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
        while (!streams.close(options) && !context.stop().isRaised()) {
            context.health().trouble(part, "Kafka Streams is closing, and will then be started again");
            clients.abandonTransactions();
        }
    }

    private KafkaStreams create(StreamsSettings settings, Topology topology, StreamsClients clients) {
        try {
            return new KafkaStreams(topology, settings.properties(), clients);
        } catch (KafkaException e) {
            throw context.kafka().explain(e);
        }
    }

    private RuntimeException explain(Throwable failure) {
        CauseChain causes = CauseChain.of(failure);
        Optional<MillraceException> ours = causes.find(MillraceException.class);
        if (ours.isPresent()) {
            return ours.get();
        }

        if (causes.has(MissingSourceTopicException.class)) {
            return new Outage("the raw topic is not there", failure);
        }
        Throwable root = causes.chain().get(causes.chain().size() - 1);
        return root instanceof KafkaException
                ? context.kafka().explain(failure)
                : new IllegalStateException("the processor has failed", failure);
    }
}
