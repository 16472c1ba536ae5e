package dev.millrace.processor.enrich;

import dev.millrace.api.Key;
import dev.millrace.runtime.Backoff;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Tells a bad key from an outage.
 *
 * <ul>
 *   <li>A failed call only makes its keys suspects. They get a strike when a call that started after the failure
 *       succeeds. If there is no such call to make, a key that has worked before is sent as a probe.
 *   <li>If the probe fails too, it is an outage. The suspects are pardoned, and only probes go out until one succeeds.
 *   <li>A batch with a strike is split. Only a key that has failed alone, more often than {@code retries}, is rejected.
 *   <li>A probe may be answered by a cache, so the {@link PartialOutageDetector} has the last word on each rejection.
 * </ul>
 */
final class OutageDetector {
    private static final int FAILURES_THAT_RAISE_DOUBT = 3;
    private static final int EXTRA_CHANCES_IF_UNAVAILABLE = 8;

    /** Carries out its decisions. */
    interface Listener {
        void retry(CallAttempt attempt);

        void reject(Key key, String why);
    }

    private record Suspect(CallAttempt attempt, CallFailure failure, long firstWitness) {}

    private final int retries;
    private final Supplier<RandomGenerator> random;
    private final Listener listener;
    private final Queue<Suspect> suspects = new ArrayDeque<>();
    private final ProbeKeys proven = new ProbeKeys();
    private final PartialOutageDetector partialOutage;

    private String lastFailure = "";
    private int failuresInARow;
    private int failedProbes;
    private long nextProbe;

    /** Calls before this one started during an outage, or before it. */
    private long firstFairCall;

    OutageDetector(
            LookupSpec.Limits limits, Supplier<RandomGenerator> random, Listener listener, LookupWarnings warnings) {
        this.random = random;
        this.retries = limits.retries();
        this.listener = listener;
        this.partialOutage = new PartialOutageDetector(limits.timeout(), random, listener::retry, warnings);
    }

    boolean isOutage() {
        return failedProbes > 0;
    }

    /** Whether only probes should be sent. */
    boolean isInDoubt() {
        return isOutage() || failuresInARow >= FAILURES_THAT_RAISE_DOUBT;
    }

    /** Why keys are waiting for the service, if they are. */
    @Nullable
    String trouble() {
        return isOutage() ? lastFailure : partialOutage.trouble();
    }

    /** When to send a probe, which is never unless suspects wait for a decision that it could bring. */
    long nextProbe(boolean callsInFlight) {
        boolean wanted = isInDoubt() || (!suspects.isEmpty() && !(proven.isEmpty() && callsInFlight));
        return wanted ? nextProbe : EngineThread.NEVER;
    }

    Key probeKey(Set<Key> wanted) {
        return proven.choose(failedProbes, wanted, random.get());
    }

    /** Any thread may ask. */
    @Nullable
    Key provenKey() {
        return proven.latest();
    }

    /** Takes a key that worked before this process started. */
    void recall(Key key) {
        proven.add(key);
        partialOutage.recall(key);
    }

    /** Does what has been waiting for its time. */
    void act(long now) {
        partialOutage.act(now);
    }

    /** When {@link #act} will next have something to do. */
    long due() {
        return partialOutage.due();
    }

    void succeeded(List<Key> keys, long call, long nextCall, long now) {
        proven.add(keys.get(0));
        firstFairCall = isOutage() ? nextCall : firstFairCall;
        failuresInARow = 0;
        failedProbes = 0;
        nextProbe = 0;
        boolean wasPartialOutage = partialOutage.isOutage();
        partialOutage.answered(keys, call, now);
        if (wasPartialOutage && !partialOutage.isOutage()) {
            firstFairCall = nextCall;
            pardonSuspects();
        }
        while (!suspects.isEmpty() && suspects.element().firstWitness() <= call) {
            Suspect suspect = suspects.remove();
            strike(suspect.attempt(), suspect.failure(), now);
        }
    }

    void failed(CallAttempt attempt, CallFailure failure, long call, long nextCall, long now) {
        boolean refused = failure.kind() == CallFailure.Kind.REFUSED;
        if (isOutage() || call < firstFairCall) {
            listener.retry(attempt);
        } else if (failure.kind() == CallFailure.Kind.UNREACHABLE) {
            listener.retry(attempt);
            probeFailed(failure, now);
        } else if (refused && proven.isEmpty()) {
            partialOutage.failed(attempt, failure, now);
            strike(attempt, failure, now);
        } else {
            if (!refused) {
                partialOutage.failed(attempt, failure, now);
            }
            failuresInARow++;
            suspects.add(new Suspect(attempt, failure, nextCall));
            if (attempt.keys().size() == 1) {
                proven.removeUnlessLast(attempt.keys().get(0));
            }
        }
    }

    void probeFailed(CallFailure failure, long now) {
        lastFailure = failure.why();
        nextProbe = now + Backoff.STANDARD.after(++failedProbes, random.get()).toNanos();
        pardonSuspects();
        partialOutage.probeFailed(now);
    }

    private void pardonSuspects() {
        suspects.forEach(suspect -> listener.retry(suspect.attempt()));
        suspects.clear();
    }

    private void strike(CallAttempt attempt, CallFailure failure, long now) {
        int strikes = attempt.strikes() + 1;
        int extra = failure.kind() == CallFailure.Kind.UNAVAILABLE ? EXTRA_CHANCES_IF_UNAVAILABLE : 0;
        int allowed = failure.kind() == CallFailure.Kind.REFUSED ? 0 : retries + extra;
        boolean alone = attempt.keys().size() == 1;
        if (partialOutage.isOutage()) {
            partialOutage.setAside(attempt);
        } else if (!alone && strikes > extra) {
            attempt.split(extra).forEach(listener::retry);
        } else if (strikes > allowed) {
            String why = failure.why() + (strikes > 1 ? ", after " + strikes + " tries" : "");
            partialOutage.whenSure(attempt, () -> reject(attempt.keys().get(0), why));
        } else {
            long due = now + Backoff.STANDARD.after(strikes, random.get()).toNanos();
            CallAttempt next = new CallAttempt(attempt.keys(), strikes, due, attempt.firstCall());
            if (alone && strikes == allowed) {
                partialOutage.whenSure(attempt, () -> listener.retry(next));
            } else {
                listener.retry(next);
            }
        }
    }

    private void reject(Key key, String why) {
        partialOutage.rejected(key, why);
        listener.reject(key, why);
    }
}
