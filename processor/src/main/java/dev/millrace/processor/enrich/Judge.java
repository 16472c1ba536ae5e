package dev.millrace.processor.enrich;

import com.google.common.collect.Iterables;
import dev.millrace.api.Key;
import dev.millrace.runtime.Backoff;
import java.util.ArrayDeque;
import java.util.ArrayList;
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
 * </ul>
 */
final class Judge {
    private static final int FAILURES_THAT_RAISE_DOUBT = 3;
    private static final int EXTRA_CHANCES_IF_UNAVAILABLE = 8;
    private static final int PROVEN_KEYS = 4;

    /** Carries out the judge's decisions. */
    interface Verdicts {
        void retry(Attempt attempt);

        void reject(Key key, String why);
    }

    private record Suspect(Attempt attempt, CallFailure failure, long firstWitness) {}

    private final int retries;
    private final Supplier<RandomGenerator> random;
    private final Verdicts verdicts;
    private final Queue<Suspect> suspects = new ArrayDeque<>();

    /** The latest first. */
    private final List<Key> proven = new ArrayList<>();

    private int failuresInARow;
    private int failedProbes;
    private long nextProbe;

    /** Calls before this one started during an outage, or before it. */
    private long firstFairCall;

    Judge(int retries, Supplier<RandomGenerator> random, Verdicts verdicts) {
        this.random = random;
        this.retries = retries;
        this.verdicts = verdicts;
    }

    boolean isOutage() {
        return failedProbes > 0;
    }

    /** Whether only probes should be sent. */
    boolean isInDoubt() {
        return isOutage() || failuresInARow >= FAILURES_THAT_RAISE_DOUBT;
    }

    /** Whether suspects wait for a verdict that a probe could bring. */
    boolean wantsProbe(boolean callsInFlight) {
        return isInDoubt() || (!suspects.isEmpty() && !(proven.isEmpty() && callsInFlight));
    }

    long nextProbe() {
        return nextProbe;
    }

    /** The key to probe with. Proven keys may have gone bad, so they take turns with those that are wanted. */
    @Nullable
    Key probeKey(Set<Key> wanted) {
        if (proven.isEmpty() || (failedProbes % 2 == 1 && !wanted.isEmpty())) {
            return wanted.isEmpty() ? null : Iterables.get(wanted, random.get().nextInt(Math.min(wanted.size(), 1000)));
        }
        return proven.get(failedProbes / 2 % proven.size());
    }

    void prove(Key key) {
        proven.remove(key);
        proven.add(0, key);
        if (proven.size() > PROVEN_KEYS) {
            proven.remove(PROVEN_KEYS);
        }
    }

    void succeeded(long call, long nextCall, long now) {
        firstFairCall = isOutage() ? nextCall : firstFairCall;
        failuresInARow = 0;
        failedProbes = 0;
        nextProbe = 0;
        while (!suspects.isEmpty() && suspects.element().firstWitness() <= call) {
            Suspect suspect = suspects.remove();
            strike(suspect.attempt(), suspect.failure(), now);
        }
    }

    void failed(Attempt attempt, CallFailure failure, long call, long nextCall, long now) {
        if (isOutage() || call < firstFairCall) {
            verdicts.retry(attempt);
        } else if (failure.kind() == CallFailure.Kind.UNREACHABLE) {
            verdicts.retry(attempt);
            probeFailed(now);
        } else if (failure.kind() == CallFailure.Kind.REFUSED && proven.isEmpty()) {
            strike(attempt, failure, now);
        } else {
            failuresInARow++;
            suspects.add(new Suspect(attempt, failure, nextCall));
            if (attempt.keys().size() == 1 && proven.size() > 1) {
                proven.remove(attempt.keys().get(0));
            }
        }
    }

    void probeFailed(long now) {
        nextProbe = now + Backoff.STANDARD.after(++failedProbes, random.get()).toNanos();
        suspects.forEach(suspect -> verdicts.retry(suspect.attempt()));
        suspects.clear();
    }

    private void strike(Attempt attempt, CallFailure failure, long now) {
        int strikes = attempt.strikes() + 1;
        int extra = failure.kind() == CallFailure.Kind.UNAVAILABLE ? EXTRA_CHANCES_IF_UNAVAILABLE : 0;
        int allowed = failure.kind() == CallFailure.Kind.REFUSED ? 0 : retries + extra;
        if (attempt.keys().size() > 1 && strikes > extra) {
            attempt.split(extra).forEach(verdicts::retry);
        } else if (strikes > allowed) {
            verdicts.reject(
                    attempt.keys().get(0), failure.why() + (strikes > 1 ? ", after " + strikes + " tries" : ""));
        } else {
            verdicts.retry(new Attempt(
                    attempt.keys(),
                    strikes,
                    now + Backoff.STANDARD.after(strikes, random.get()).toNanos()));
        }
    }
}
