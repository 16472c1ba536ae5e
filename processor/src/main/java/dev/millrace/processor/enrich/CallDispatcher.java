package dev.millrace.processor.enrich;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.millrace.api.Key;
import dev.millrace.runtime.Backoff;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.Telemetry;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Makes one lookup's calls.
 *
 * <ul>
 *   <li>A call starts as soon as the {@link CallLimiter} allows, with whatever keys are waiting. So batches are small when
 *       traffic is light, and full when it is heavy.
 *   <li>A call holds its permit for exactly as long as it is in {@code inFlight}. Its reply and its timeout both start
 *       by removing it, so only one of them counts.
 * </ul>
 */
final class CallDispatcher implements OutageDetector.Listener {
    /** After this many rounds in which the service only said that it is busy, that shows as trouble. */
    private static final int BUSY_ROUNDS_TO_REPORT = 3;

    /** Takes the answer that a job was waiting for. */
    @FunctionalInterface
    interface Recipient {
        void accept(EnrichmentJob job, Key key, LookupAnswer answer);
    }

    private enum Purpose {
        ANSWERS,
        /** Whether the service works, for the {@link OutageDetector}. */
        FAILURE_PROBE,
        /** Whether it finds anything, for the {@link MissVerifier}. */
        MISS_PROBE
    }

    private record Call(long number, CallAttempt attempt, Purpose purpose, long started, Future<?> reply) {}

    private final String part;
    private final Duration timeout;
    private final LookupBackend.Remote backend;
    private final EngineThread thread;
    private final Health health;
    private final Recipient recipient;
    private final PendingKeys backlog;
    private final CallLimiter throttle;
    private final OutageDetector outages;
    private final MissVerifier misses;
    private final boolean missesAreCertain;
    private final LookupWarnings warnings;
    private final LookupMeters meters;
    private final @Nullable Cache<Key, LookupAnswer> cache;

    /** By number, oldest first. */
    private final Map<Long, Call> inFlight = new LinkedHashMap<>();

    private boolean probing;
    private int busyRounds;
    private String whyBusy = "";
    private boolean troubled;

    CallDispatcher(
            LookupSpec spec,
            LookupBackend.Remote backend,
            EngineThread thread,
            Telemetry telemetry,
            LookupWarnings warnings,
            Recipient recipient) {
        LookupSpec.Limits limits = spec.limits();
        this.part = "lookup " + spec.name();
        this.timeout = limits.timeout();
        this.backend = backend;
        this.thread = thread;
        this.health = telemetry.health();
        this.warnings = warnings;
        this.recipient = recipient;
        this.backlog = new PendingKeys(limits.batch());
        this.throttle = new CallLimiter(limits);
        this.outages = new OutageDetector(limits, thread::random, this, warnings);
        this.misses = new MissVerifier(thread::random, this::deliver, backlog::retry, warnings);
        // Nothing stands between a query and its database that could answer in its place.
        this.missesAreCertain = spec.service() instanceof LookupSpec.Sql;
        this.meters = new LookupMeters(telemetry.registry(), spec.name());
        this.meters.update(0, throttle.limit(), 0);
        this.cache = limits.cache().isZero()
                ? null
                : Caffeine.newBuilder()
                        .ticker(thread::now)
                        .expireAfterWrite(limits.cache())
                        .maximumWeight(limits.cacheSize().bytes())
                        .<Key, LookupAnswer>weigher(LookupKeys::weigh)
                        .executor(Runnable::run)
                        .build();
    }

    /** Any thread may ask. */
    @Nullable
    LookupAnswer cached(Key key) {
        LookupAnswer answer = cache == null ? null : cache.getIfPresent(key);
        if (answer != null) {
            meters.cacheHit();
        }
        return answer;
    }

    /** Any thread may ask. */
    @Nullable
    Key provenKey() {
        return outages.provenKey();
    }

    /** Any thread may ask. */
    @Nullable
    Key foundKey() {
        return misses.foundKey();
    }

    void recallProven(Key key) {
        outages.recall(key);
    }

    void recallFound(Key key) {
        outages.recall(key);
        misses.recall(key);
    }

    void request(Key key, EnrichmentJob job) {
        backlog.add(key, job);
    }

    void dropAbandoned() {
        backlog.dropAbandoned();
    }

    /** Ends the calls that are overdue and starts those that are due. Returns when there will next be any. */
    long pump(long now) {
        while (firstDeadline() <= now) {
            Call call = inFlight.values().iterator().next();
            finish(call.number(), null, CallFailure.timeout(timeout));
            call.reply().cancel(true);
        }
        outages.act(now);
        while (nextStart(now) <= now) {
            startNext(now);
        }
        meters.update(inFlight.size(), throttle.limit(), backlog.keys().size());
        return Math.min(Math.min(firstDeadline(), outages.due()), nextStart(now));
    }

    private long firstDeadline() {
        return inFlight.isEmpty()
                ? EngineThread.NEVER
                : inFlight.values().iterator().next().started() + timeout.toNanos();
    }

    private long nextStart(long now) {
        if (inFlight.size() >= throttle.limit() || backlog.keys().isEmpty()) {
            return EngineThread.NEVER;
        }
        long probe =
                Math.min(probing ? EngineThread.NEVER : outages.nextProbe(!inFlight.isEmpty()), nextMissProbe(now));
        return Math.max(throttle.nextStart(), onlyProbes() ? probe : Math.min(probe, backlog.due()));
    }

    private boolean onlyProbes() {
        return outages.isInDoubt() || misses.isInDoubt();
    }

    private long nextMissProbe(long now) {
        if (probing || outages.isInDoubt()) {
            return EngineThread.NEVER;
        }
        long next = throttle.calls();
        return misses.nextProbe(backlog.due() <= now ? next : inFlight.isEmpty() ? -1 : next - 1);
    }

    private void startNext(long now) {
        if (nextMissProbe(now) <= now) {
            probe(misses.probeKey(backlog.keys()), Purpose.MISS_PROBE, now);
        } else if (onlyProbes() || backlog.due() > now) {
            probe(outages.probeKey(backlog.keys()), Purpose.FAILURE_PROBE, now);
        } else {
            start(backlog.take(now, throttle.calls()), Purpose.ANSWERS, now);
        }
    }

    private void probe(Key key, Purpose purpose, long now) {
        probing = true;
        start(new CallAttempt(List.of(key), 0, 0, throttle.calls()), purpose, now);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback only posts a message.
    private void start(CallAttempt attempt, Purpose purpose, long now) {
        long number = throttle.start(now);
        CompletableFuture<Map<Key, LookupAnswer>> reply;
        try {
            reply = backend.call(attempt.keys());
        } catch (RuntimeException | Error e) {
            reply = CompletableFuture.failedFuture(e);
        }
        inFlight.put(number, new Call(number, attempt, purpose, now, reply));
        reply.whenComplete((answers, failure) -> thread.post(() -> finish(number, answers, failure)));
    }

    private void finish(long number, @Nullable Map<Key, LookupAnswer> answers, @Nullable Throwable failure) {
        Call call = inFlight.remove(number);
        if (call == null) {
            return;
        }
        long now = thread.now();
        probing &= call.purpose() == Purpose.ANSWERS;
        meters.called(call.attempt().keys().size(), now - call.started(), failure == null);
        if (failure == null) {
            succeeded(call, requireNonNull(answers), now);
        } else {
            failed(call, CallFailure.of(failure), now);
        }
        reportHealth();
    }

    private void succeeded(Call call, Map<Key, LookupAnswer> answers, long now) {
        List<Key> keys = call.attempt().keys();
        busyRounds = 0;
        outages.succeeded(keys, call.number(), throttle.calls(), now);
        throttle.succeeded(call.number(), inFlight.size() + 1);
        Key found = missesAreCertain ? null : firstFound(keys, answers);
        if (found != null) {
            misses.found(found, call.number(), throttle.calls());
        }
        if (call.purpose() == Purpose.ANSWERS && (found != null || missesAreCertain)) {
            deliver(call.attempt(), answers);
        } else if (call.purpose() == Purpose.ANSWERS) {
            warnings.review(keys, answers);
            misses.foundNothing(call.attempt(), answers, call.number(), throttle.calls(), now);
        } else if (call.purpose() == Purpose.MISS_PROBE
                && answers.getOrDefault(keys.get(0), LookupAnswer.MISSING) instanceof LookupAnswer.Miss miss) {
            misses.probeMissed(miss, throttle.calls(), now);
        }
    }

    private static @Nullable Key firstFound(List<Key> keys, Map<Key, LookupAnswer> answers) {
        for (Key key : keys) {
            if (!(answers.getOrDefault(key, LookupAnswer.MISSING) instanceof LookupAnswer.Miss)) {
                return key;
            }
        }
        return null;
    }

    private void deliver(CallAttempt attempt, Map<Key, LookupAnswer> answers) {
        boolean anyMiss = false;
        for (Key key : attempt.keys()) {
            LookupAnswer answer = answers.getOrDefault(key, LookupAnswer.MISSING);
            boolean miss = answer instanceof LookupAnswer.Miss;
            if (miss && !anyMiss) {
                anyMiss = true;
                warnings.review(attempt.keys(), answers);
            }
            if (cache != null && !(answer instanceof LookupAnswer.Failed)) {
                cache.put(key, miss ? LookupAnswer.MISSING : answer);
            }
            settle(key, answer);
        }
    }

    private void failed(Call call, CallFailure failure, long now) {
        throttle.pause(now, failure.retryAfter());
        boolean newRound = failure.kind().suggestsOverload
                && call.purpose() == Purpose.ANSWERS
                && !outages.isOutage()
                && throttle.overloaded(call.number());
        boolean busy = failure.kind() == CallFailure.Kind.BUSY;
        if (call.purpose() == Purpose.FAILURE_PROBE) {
            outages.probeFailed(failure, now);
        } else if (call.purpose() == Purpose.MISS_PROBE) {
            misses.probeFailed(failure, now);
            busyRounds += busy ? 1 : 0;
        } else if (busy) {
            backlog.retry(call.attempt());
            if (newRound && ++busyRounds > 1) {
                throttle.pause(now, Backoff.STANDARD.after(busyRounds - 1, thread.random()));
            }
        } else {
            outages.failed(call.attempt(), failure, call.number(), throttle.calls(), now);
        }
        if (busy) {
            whyBusy = failure.why();
        } else if (outages.isOutage()) {
            misses.askAgain();
        }
    }

    private void reportHealth() {
        String why = outages.trouble();
        if (why == null) {
            why = busyRounds >= BUSY_ROUNDS_TO_REPORT ? whyBusy : misses.trouble();
        }
        if (why != null) {
            health.trouble(part, why);
        } else if (troubled) {
            health.ready(part);
        }
        troubled = why != null;
    }

    @Override
    public void retry(CallAttempt attempt) {
        backlog.retry(attempt);
    }

    @Override
    public void reject(Key key, String why) {
        settle(key, new LookupAnswer.Failed(why));
    }

    private void settle(Key key, LookupAnswer answer) {
        for (EnrichmentJob job : backlog.settle(key)) {
            recipient.accept(job, key, answer);
        }
    }
}
