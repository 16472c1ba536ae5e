package dev.millrace.producer;

import dev.millrace.producer.file.FileSource;
import dev.millrace.producer.poll.PollSource;
import dev.millrace.producer.publish.Funnel;
import dev.millrace.producer.publish.Positions;
import dev.millrace.producer.publish.PublishedDataCheck;
import dev.millrace.runtime.Crew;
import dev.millrace.runtime.Instance;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.Threads;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.KafkaException;

/** Runs the sources that keep positions: files, polls and topics. After any failure all start again from Kafka's. */
record Readers(Surroundings surroundings, Instance instance) implements Service {
    static final String PART = "sources";

    static boolean handles(SourceSpec source) {
        return PublishedDataCheck.keepsPositions(source);
    }

    @Override
    public void run() {
        surroundings.withTopics(PART, topics -> {
            try (Turn turn = new Turn(surroundings.kafka(), topics.names(), instance)) {
                PublishedDataCheck.checkPositionsExist(surroundings, topics);
                while (!turn.isOurs()) {
                    surroundings.stop().pause(turn.isDecided() ? Crew.WATCH_INTERVAL : Duration.ZERO);
                    if (turn.isDecided()) {
                        surroundings.health().ready(PART);
                    }
                }
                read(turn);
            } catch (KafkaException e) {
                throw surroundings.kafka().explain(e);
            }
        });
    }

    private void read(Turn turn) {
        StopSignal stop = new StopSignal();
        try (Funnel funnel = Funnel.forPositions(surroundings, PART)) {
            Positions positions = Positions.read(surroundings.kafka(), funnel.awaitOpen(surroundings.stop()));
            Crew crew = new Crew(stop);
            // The watch and the crew may both throw the funnel's failure, and an exception cannot suppress itself.
            try {
                watch(
                        readers(surroundings.withStop(stop), funnel, positions).stream()
                                .map(reader -> crew.start("source", reader))
                                .toList(),
                        stop,
                        funnel,
                        turn);
            } finally {
                crew.close();
            }
            funnel.awaitEmpty(surroundings.stop());
        }
    }

    /** Returns when all the readers have finished, or one has failed. */
    private void watch(List<CompletableFuture<Boolean>> readers, StopSignal failed, Funnel funnel, Turn turn) {
        CompletableFuture<Void> all = CompletableFuture.allOf(readers.toArray(CompletableFuture<?>[]::new));
        while (!failed.isRaised() && !Threads.endsWithin(all, Crew.WATCH_INTERVAL)) {
            surroundings.stop().pause(Duration.ZERO);
            funnel.checkAlive();
            if (!turn.isOurs()) {
                throw new Outage("another producer has taken over the files, polls and topics");
            }
        }
    }

    private static List<Service> readers(Surroundings surroundings, Funnel funnel, Positions positions) {
        List<Service> readers = new ArrayList<>(List.of(new FileSource(surroundings, funnel, positions)));
        for (SourceSpec source : surroundings.pipeline().sources()) {
            if (source instanceof SourceSpec.Poll poll) {
                readers.add(new PollSource(surroundings, poll, funnel, positions));
            } else if (source instanceof SourceSpec.Topic topic) {
                readers.add(new TopicSource(surroundings, topic, funnel, positions));
            }
        }
        return readers;
    }
}
