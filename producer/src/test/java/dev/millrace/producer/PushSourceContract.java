package dev.millrace.producer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.runtime.DaemonThreads;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a source guarantees whose clients send it records, and wait to hear that they are safe. */
public abstract class PushSourceContract extends SourceContract {
    /** Where the source is to listen, on 127.0.0.1. */
    protected final int port = freePort();

    /**
     * Sends JSON records as a client would, once, and returns how many were acknowledged before it was refused or cut
     * off.
     */
    protected abstract int send(List<String> records) throws Exception;

    /** It does not try again, so each test also sees that the source listens as soon as the producer is ready. */
    @Override
    final RunningProducer startWith(List<String> records) throws Exception {
        RunningProducer producer = start(source());
        producer.awaitReady();
        assertThat(send(records)).as("acknowledged").isEqualTo(records.size());
        return producer;
    }

    @Test
    void producerThatCannotListenFailsAndIsNeverReady() throws Exception {
        closing(new ServerSocket(port, 1, InetAddress.getLoopbackAddress()));
        RunningProducer producer = start(source());
        assertThatThrownBy(producer::awaitEnd).hasMessageContaining("cannot listen on 127.0.0.1:" + port);
        assertThat(producer.health.notReady()).isNotEmpty();
    }

    @Test
    void onlyWhatKafkaHasIsAcknowledged() throws Exception {
        maxRequestSize = 4000;
        RunningProducer producer = startWith(records(1, 3));
        assertThat(published()).isEqualTo(records(1, 3));

        assertThat(send(List.of(padded(4, 8000)))).as("acknowledged").isZero();
        assertThatThrownBy(producer::awaitEnd).hasMessageContaining("max.request.size");
        assertThat(published()).isEqualTo(records(1, 3));
    }

    @Test
    void stopInMidStreamKeepsWhatWasAcknowledgedAndARestartRepeatsNothing() throws Exception {
        RunningProducer first = startWith(records(1, 100));
        AtomicInteger acknowledged = new AtomicInteger(100);
        CompletableFuture<Integer> client = new DaemonThreads("client").start(() -> sendUntilRefused(acknowledged));
        first.awaitThat(() -> acknowledged.get() > 100);
        first.close();
        int sent = DaemonThreads.resultOf(client);

        startWith(records(0, 0));
        // A client that was cut off cannot know what became of its last records, so they may be there or not.
        List<String> published = published();
        int kept = published.size() - 1;
        assertThat(kept).isBetween(acknowledged.get(), sent);
        assertThat(published)
                .isEqualTo(Stream.concat(records(1, kept).stream(), records(0, 0).stream())
                        .toList());
    }

    /** Goes on from the last record that was acknowledged, and returns the number of the last that was sent. */
    private int sendUntilRefused(AtomicInteger acknowledged) {
        int sent = acknowledged.get();
        try {
            while (acknowledged.get() == sent) {
                acknowledged.addAndGet(send(records(sent + 1, sent + 100)));
                sent += 100;
            }
            return sent;
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
