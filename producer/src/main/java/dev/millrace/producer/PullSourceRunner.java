package dev.millrace.producer;

import dev.millrace.producer.publish.PublishedDataCheck;
import dev.millrace.producer.publish.SourcePositions;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.producer.source.SourceConnector;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.InstanceIdentity;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.ServiceGroup;
import dev.millrace.runtime.StopSignal;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.KafkaException;

/** Runs the sources that keep positions: files, polls and topics. After any failure all start again from Kafka's. */
record PullSourceRunner(ServiceContext context, InstanceIdentity instance) implements Service {
    static final String PART = "sources";

    @Override
    public void run() {
        context.withTopics(PART, topics -> {
            try (SourceLeadership leadership = new SourceLeadership(context.kafka(), topics.names(), instance)) {
                PublishedDataCheck.checkPositionsExist(context, topics);
                while (!leadership.isOurs()) {
                    context.stop().pause(leadership.isDecided() ? ServiceGroup.WATCH_INTERVAL : Duration.ZERO);
                    if (leadership.isDecided()) {
                        context.health().ready(PART);
                    }
                }
                read(leadership);
            } catch (KafkaException e) {
                throw context.kafka().explain(e);
            }
        });
    }

    private void read(SourceLeadership leadership) {
        StopSignal stop = new StopSignal();
        try (TransactionalPublisher publisher = TransactionalPublisher.forPositions(context, PART)) {
            SourcePositions positions = SourcePositions.read(context.kafka(), publisher.awaitOpen(context.stop()));
            ServiceGroup group = new ServiceGroup(stop);
            // The watch and the group may both throw the publisher's failure, and an exception cannot suppress itself.
            try {
                watch(
                        readers(context.withStop(stop), publisher, positions).stream()
                                .map(reader -> group.start("source", reader))
                                .toList(),
                        stop,
                        publisher,
                        leadership);
            } finally {
                group.close();
            }
            publisher.awaitEmpty(context.stop());
        }
    }

    /** Returns when all the readers have finished, or one has failed. */
    private void watch(
            List<CompletableFuture<Boolean>> readers,
            StopSignal failed,
            TransactionalPublisher publisher,
            SourceLeadership leadership) {
        CompletableFuture<Void> all = CompletableFuture.allOf(readers.toArray(CompletableFuture<?>[]::new));
        while (!failed.isRaised() && !DaemonThreads.endsWithin(all, ServiceGroup.WATCH_INTERVAL)) {
            context.stop().pause(Duration.ZERO);
            publisher.checkAlive();
            if (!leadership.isOurs()) {
                throw new Outage("another producer has taken over the files, polls and topics");
            }
        }
    }

    private static List<Service> readers(
            ServiceContext context, TransactionalPublisher publisher, SourcePositions positions) {
        return SourceConnector.all().stream()
                .flatMap(connector -> connector.readers(context, publisher, positions).stream())
                .toList();
    }
}
