package dev.millrace.processor.simulation;

import static java.util.stream.Collectors.toMap;

import dev.millrace.api.Key;
import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.processor.enrich.LookupAnswer;
import dev.millrace.processor.enrich.LookupBackend;
import dev.millrace.processor.enrich.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The lookup service, as one processor instance sees it. */
final class SimulatedService implements LookupBackend.Remote {
    /** What the service does for every instance. */
    static final class Condition {
        long downUntil;
        long slowUntil;
        CallFailure.Kind failure = CallFailure.Kind.UNREACHABLE;
        boolean hangs = true;
        int mostInFlight;
    }

    private static final Duration WHILE_HANGING = Duration.ofSeconds(1);

    private final Simulation simulation;
    private final Condition condition;
    private final Scheduler scheduler;
    private int inFlight;

    SimulatedService(Simulation simulation, Scheduler scheduler) {
        this.simulation = simulation;
        this.condition = simulation.service;
        this.scheduler = scheduler;
    }

    @Override
    public CompletableFuture<Map<Key, LookupAnswer>> call(List<Key> keys) {
        condition.mostInFlight = Math.max(condition.mostInFlight, ++inFlight);
        CompletableFuture<Map<Key, LookupAnswer>> reply = new CompletableFuture<>();
        int longest = simulation.now < condition.slowUntil ? 3000 : 120;
        scheduler.schedule(() -> answer(keys, reply), Duration.ofMillis(simulation.random.nextInt(longest)));
        return reply;
    }

    private void answer(List<Key> keys, CompletableFuture<Map<Key, LookupAnswer>> reply) {
        if (condition.hangs && keys.contains(Key.of(Workload.HANGING_REF))) {
            scheduler.schedule(() -> answer(keys, reply), WHILE_HANGING);
            return;
        }
        inFlight--;
        if (simulation.now < condition.downUntil) {
            reply.completeExceptionally(new CallFailure(condition.failure, "the service is down"));
        } else {
            reply.complete(keys.stream()
                    .collect(toMap(
                            key -> key,
                            key -> key.value().equals(Workload.UNKNOWN_REF)
                                    ? LookupAnswer.MISSING
                                    : new LookupAnswer.Found(new Object[] {"name of " + key.value()}))));
        }
    }

    @Override
    public void close() {}
}
