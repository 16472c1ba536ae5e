package dev.millrace.processor.enrich;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.millrace.api.Key;
import dev.millrace.runtime.Backoff;
import dev.millrace.runtime.Health;
import dev.millrace.schemas.pipeline.LookupSpec;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Makes one lookup's calls.
 *
 * <ul>
 *   <li>A call starts as soon as the {@link Throttle} allows, with whatever keys are waiting. So batches are small when
 *       traffic is light, and full when it is heavy.
 *   <li>A call holds its permit for exactly as long as it is in {@code inFlight}. Its reply and its timeout both start
 *       by removing it, so only one of them counts.
 * </ul>
 */
final class Dispatcher implements Judge.Verdicts {
    /** After this many rounds in which the service only said that it is busy, that shows as trouble. */
    private static final int BUSY_ROUNDS_TO_REPORT = 3;

    /** Takes the answer that a job was waiting for. */
    @FunctionalInterface
    interface Recipient {
        void accept(Job job, Key key, Answer answer);
    }

    private record Call(long number, Attempt attempt, boolean probe, long started, Future<?> reply) {}

    private final String part;
    private final Duration timeout;
    private final Source.Remote source;
    private final Loop loop;
    private final Health health;
    private final Recipient recipient;
    private final Backlog backlog;
    private final Throttle throttle;
    private final Judge judge;
    private final LookupMeters meters;
    private final @Nullable Cache<Key, Answer> cache;

    /** By number, oldest first. */
    private final Map<Long, Call> inFlight = new LinkedHashMap<>();

    private boolean probing;
    private int busyRounds;
    private volatile @Nullable Key provenKey;

    Dispatcher(
            LookupSpec spec,
            Source.Remote source,
            Loop loop,
            Health health,
            MeterRegistry registry,
            Recipient recipient) {
        LookupSpec.Limits limits = spec.limits();
        this.part = "lookup " + spec.name();
        this.timeout = limits.timeout();
        this.source = source;
        this.loop = loop;
        this.health = health;
        this.recipient = recipient;
        this.backlog = new Backlog(limits.batch());
        this.throttle = new Throttle(limits);
        this.judge = new Judge(limits.retries(), loop::random, this);
        this.meters = new LookupMeters(registry, spec.name());
        this.meters.update(0, throttle.limit(), 0);
        this.cache = limits.cache().isZero()
                ? null
                : Caffeine.newBuilder()
                        .ticker(loop::now)
                        .expireAfterWrite(limits.cache())
                        .maximumWeight(limits.cacheSize().bytes())
                        .<Key, Answer>weigher(Keys::weigh)
                        .executor(Runnable::run)
                        .build();
    }

    /** Any thread may ask. */
    @Nullable
    Answer cached(Key key) {
        Answer answer = cache == null ? null : cache.getIfPresent(key);
        if (answer != null) {
            meters.cacheHit();
        }
        return answer;
    }

    /** Any thread may ask. */
    Optional<Key> provenKey() {
        return Optional.ofNullable(provenKey);
    }

    void recall(Key key) {
        judge.prove(key);
    }

    void request(Key key, Job job) {
        backlog.add(key, job);
    }

    void dropAbandoned() {
        backlog.dropAbandoned();
    }

    /** Ends the calls that are overdue and starts those that are due. Returns when there will next be any. */
    long pump(long now) {
        while (firstDeadline() <= now) {
            Call call = inFlight.values().iterator().next();
            finish(
                    call.number(),
                    null,
                    new CallFailure(CallFailure.Kind.TIMEOUT, "no reply within " + timeout.toMillis() + " ms"));
            call.reply().cancel(true);
        }
        while (nextStart() <= now) {
            boolean probe = judge.isInDoubt() || backlog.due() > now;
            start(
                    probe
                            ? new Attempt(List.of(requireNonNull(judge.probeKey(backlog.keys()))), 0, 0)
                            : backlog.take(now),
                    probe,
                    now);
        }
        meters.update(inFlight.size(), throttle.limit(), backlog.keys().size());
        return Math.min(firstDeadline(), nextStart());
    }

    private long firstDeadline() {
        return inFlight.isEmpty()
                ? Loop.NEVER
                : inFlight.values().iterator().next().started() + timeout.toNanos();
    }

    private long nextStart() {
        if (inFlight.size() >= throttle.limit() || backlog.keys().isEmpty()) {
            return Loop.NEVER;
        }
        long probe = !probing && judge.wantsProbe(!inFlight.isEmpty()) ? judge.nextProbe() : Loop.NEVER;
        return Math.max(throttle.nextStart(), judge.isInDoubt() ? probe : Math.min(probe, backlog.due()));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback only posts a message.
    private void start(Attempt attempt, boolean probe, long now) {
        long number = throttle.start(now);
        CompletableFuture<Map<Key, Answer>> reply = source.call(attempt.keys());
        inFlight.put(number, new Call(number, attempt, probe, now, reply));
        probing |= probe;
        reply.whenComplete((answers, failure) -> loop.post(() -> finish(number, answers, failure)));
    }

    private void finish(long number, @Nullable Map<Key, Answer> answers, @Nullable Throwable failure) {
        Call call = inFlight.remove(number);
        if (call == null) {
            return;
        }
        long now = loop.now();
        probing &= !call.probe();
        meters.called(call.attempt().keys().size(), now - call.started(), failure == null);
        if (failure == null) {
            succeeded(call, requireNonNull(answers), now);
        } else {
            failed(call, CallFailure.of(failure), now);
        }
    }

    private void succeeded(Call call, Map<Key, Answer> answers, long now) {
        if (judge.isOutage() || busyRounds > 0) {
            health.ready(part);
        }
        busyRounds = 0;
        provenKey = call.attempt().keys().get(0);
        judge.prove(call.attempt().keys().get(0));
        judge.succeeded(call.number(), throttle.calls(), now);
        throttle.succeeded(call.number(), inFlight.size() + 1);
        for (Key key : call.probe() ? List.<Key>of() : call.attempt().keys()) {
            Answer answer = answers.getOrDefault(key, Answer.MISSING);
            if (cache != null && !(answer instanceof Answer.Failed)) {
                cache.put(key, answer);
            }
            settle(key, answer);
        }
    }

    private void failed(Call call, CallFailure failure, long now) {
        throttle.pause(now, failure.retryAfter());
        boolean newRound = failure.kind().suggestsOverload
                && !call.probe()
                && !judge.isOutage()
                && throttle.overloaded(call.number());
        if (call.probe()) {
            judge.probeFailed(now);
        } else if (failure.kind() == CallFailure.Kind.BUSY) {
            backlog.retry(call.attempt());
            if (newRound && ++busyRounds > 1) {
                throttle.pause(now, Backoff.STANDARD.after(busyRounds - 1, loop.random()));
            }
        } else {
            judge.failed(call.attempt(), failure, call.number(), throttle.calls(), now);
        }
        if (judge.isOutage() || busyRounds >= BUSY_ROUNDS_TO_REPORT) {
            health.trouble(part, failure.why());
        }
    }

    @Override
    public void retry(Attempt attempt) {
        backlog.retry(attempt);
    }

    @Override
    public void reject(Key key, String why) {
        settle(key, new Answer.Failed(why));
    }

    private void settle(Key key, Answer answer) {
        for (Job job : backlog.settle(key)) {
            recipient.accept(job, key, answer);
        }
    }
}
