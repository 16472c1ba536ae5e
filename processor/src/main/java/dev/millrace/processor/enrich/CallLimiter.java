package dev.millrace.processor.enrich;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.netflix.concurrency.limits.limit.AIMDLimit;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.time.Duration;

/**
 * Says when a lookup may start a call.
 *
 * <ul>
 *   <li>Calls in flight never exceed {@code concurrency}. Below that the limit falls when the service is overloaded,
 *       and climbs when it is not, by one step for each round of calls.
 *   <li>Calls start no faster than {@code rate}, and not at all while the service has asked for a pause.
 * </ul>
 */
final class CallLimiter {
    private static final Duration LONGEST_PAUSE = Duration.ofHours(1);

    /** A call that starts this late does not push back the next, since timers are never exact. */
    private static final long SLACK_NANOS = MILLISECONDS.toNanos(2);

    private static final int ROUNDS_TO_RECOVER = 32;

    private final AIMDLimit limit;
    private final int climb;
    private final long spacing;
    private long nextStart;
    private long calls;
    private long fellAt;
    private long movedAt;

    CallLimiter(LookupSpec.Limits limits) {
        this.limit = AIMDLimit.newBuilder()
                .minLimit(1)
                .initialLimit(limits.concurrency())
                .maxLimit(limits.concurrency())
                .backoffRatio(0.7)
                .build();
        this.climb = Math.max(1, limits.concurrency() / ROUNDS_TO_RECOVER);
        this.spacing = limits.spacing().toNanos();
    }

    int limit() {
        return limit.getLimit();
    }

    long nextStart() {
        return nextStart;
    }

    /** How many calls have started, which is also the number that the next will have. */
    long calls() {
        return calls;
    }

    /** Counts a call that is starting, and returns its number. */
    long start(long now) {
        nextStart = Math.max(nextStart, now - Math.min(SLACK_NANOS, now)) + spacing;
        return calls++;
    }

    void succeeded(long call, int inFlight) {
        if (call >= movedAt) {
            movedAt = calls;
            for (int i = 0; i < climb; i++) {
                limit.onSample(0, 0, inFlight, false);
            }
        }
    }

    /** Lowers the limit, unless the call started before it was last lowered. Returns whether it did. */
    boolean overloaded(long call) {
        if (call < fellAt) {
            return false;
        }
        fellAt = calls;
        movedAt = calls;
        limit.onSample(0, 0, 0, true);
        return true;
    }

    void pause(long now, Duration time) {
        nextStart = Math.max(nextStart, now + (time.compareTo(LONGEST_PAUSE) < 0 ? time : LONGEST_PAUSE).toNanos());
    }
}
