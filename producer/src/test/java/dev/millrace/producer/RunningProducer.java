package dev.millrace.producer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Telemetry;
import dev.millrace.runtime.WaitingKeys;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;

/** A {@link ProducerService} on a thread of the test's JVM. Closing it stops it, as SIGTERM would. */
public final class RunningProducer implements AutoCloseable {
    public final List<String> warnings = new CopyOnWriteArrayList<>();
    public final Health health = new Health();

    private final StopSignal stop = new StopSignal();
    private final CompletableFuture<Boolean> thread;

    RunningProducer(Pipeline pipeline, Path dataDir) {
        ProducerService service = new ProducerService(new ServiceContext(
                pipeline,
                new KafkaCluster(pipeline.kafka(), pipeline.record().maxSize()),
                dataDir,
                false,
                new Telemetry(health, new CompositeMeterRegistry(), new WaitingKeys(), new Warnings(warnings::add)),
                stop));
        thread = new DaemonThreads("producer").start(() -> {
            try {
                service.run();
                return true;
            } catch (StopSignal.Stopped stopped) {
                return false;
            }
        });
    }

    /** Waits for a condition, and throws the producer's failure if it has one meanwhile. */
    public void awaitThat(Callable<Boolean> condition) {
        await().atMost(ProducerFixture.PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(30))
                .pollInSameThread()
                .until(() -> {
                    if (thread.isDone()) {
                        DaemonThreads.resultOf(thread);
                    }
                    return condition.call();
                });
    }

    public void awaitReady() {
        awaitThat(() -> health.notReady().isEmpty());
    }

    /** Waits until it ends by itself, and throws its failure if it has one. */
    public void awaitEnd() {
        awaitThat(thread::isDone);
        DaemonThreads.resultOf(thread);
    }

    /** Tells it to stop, and does some work again and again until it has. */
    void stopDuring(Callable<?> work) {
        stop.raise();
        awaitThat(() -> {
            work.call();
            return thread.isDone();
        });
    }

    @Override
    public void close() {
        stop.raise();
        assertThat(DaemonThreads.endsWithin(thread, ProducerFixture.PATIENCE))
                .as("the producer has stopped")
                .isTrue();
    }
}
