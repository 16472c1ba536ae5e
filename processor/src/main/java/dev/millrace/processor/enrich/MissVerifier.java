package dev.millrace.processor.enrich;

import dev.millrace.api.Key;
import dev.millrace.runtime.Backoff;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Tells a key that is absent from a service that has stopped finding anything, as a gateway without its route does.
 *
 * <ul>
 *   <li>A reply that finds nothing is believed when a call that started after it finds something. If no such call comes
 *       soon, a key that was found before is sent as a probe.
 *   <li>If the probe is not found either, only probes go out until one is. The misses are then asked again.
 *   <li>The keys that were found may truly be gone, so that wait has a limit, which grows with their number.
 *   <li>Until something has been found there is nothing to probe with, and misses are believed.
 * </ul>
 */
final class MissVerifier {
    private static final int REPLIES_THAT_CALL_FOR_A_PROBE = 8;
    private static final int FAILED_PROBES_TO_REPORT = 3;
    private static final Duration WAIT_FOR_ANOTHER_CALL = Duration.ofSeconds(1);
    private static final Duration PATIENCE_PER_KEY = Duration.ofMinutes(1);
    private static final Duration PATIENCE_PER_KEY_IF_UNRECOGNIZED = Duration.ofMinutes(15);

    private record Unverified(CallAttempt attempt, Map<Key, LookupAnswer> answers, long firstWitness, long since) {}

    private final ProbeKeys found = new ProbeKeys();
    private final Queue<Unverified> unverified = new ArrayDeque<>();
    private final Supplier<RandomGenerator> random;
    private final BiConsumer<CallAttempt, Map<Key, LookupAnswer>> believe;
    private final Consumer<CallAttempt> retry;
    private final LookupWarnings warnings;

    private int failedProbes;
    private long nextProbe;
    private long lastProbe;
    private long nanosMissing;
    private String why = "";

    /** Calls before this one started before the service was seen to find keys again. */
    private long firstFairCall;

    MissVerifier(
            Supplier<RandomGenerator> random,
            BiConsumer<CallAttempt, Map<Key, LookupAnswer>> believe,
            Consumer<CallAttempt> retry,
            LookupWarnings warnings) {
        this.random = random;
        this.believe = believe;
        this.retry = retry;
        this.warnings = warnings;
    }

    /** Whether only probes should be sent. */
    boolean isInDoubt() {
        return failedProbes > 0;
    }

    @Nullable
    String trouble() {
        return failedProbes >= FAILED_PROBES_TO_REPORT ? why : null;
    }

    /** Any thread may ask. */
    @Nullable
    Key foundKey() {
        return found.latest();
    }

    /** Takes a key that was found before this process started. */
    void recall(Key key) {
        if (found.isEmpty()) {
            found.add(key);
        }
    }

    /**
     * When to send a probe.
     *
     * @param witness the number of the latest call that is in flight or ready to start, or -1
     */
    long nextProbe(long witness) {
        Unverified oldest = unverified.peek();
        if (oldest == null) {
            return isInDoubt() ? nextProbe : EngineThread.NEVER;
        }
        boolean mayWait = witness >= oldest.firstWitness() && unverified.size() < REPLIES_THAT_CALL_FOR_A_PROBE;
        return Math.max(nextProbe, mayWait ? oldest.since() + WAIT_FOR_ANOTHER_CALL.toNanos() : 0);
    }

    Key probeKey(Set<Key> wanted) {
        return found.choose(failedProbes, wanted, random.get());
    }

    void found(Key key, long call, long nextCall) {
        found.add(key);
        endDoubt(nextCall);
        while (!unverified.isEmpty() && unverified.element().firstWitness() <= call) {
            Unverified reply = unverified.remove();
            believe.accept(reply.attempt(), reply.answers());
        }
    }

    void foundNothing(CallAttempt attempt, Map<Key, LookupAnswer> answers, long call, long nextCall, long now) {
        if (found.isEmpty()) {
            believe.accept(attempt, answers);
        } else if (isInDoubt() || call < firstFairCall) {
            retry.accept(attempt);
        } else {
            unverified.add(new Unverified(attempt, answers, nextCall, now));
        }
    }

    void probeMissed(LookupAnswer.Miss miss, long nextCall, long now) {
        nanosMissing += isInDoubt() ? now - lastProbe : 0;
        doubt("keys that were found before are not found" + (miss.detail().isEmpty() ? "" : ": " + miss.detail()), now);
        Duration patience = (miss instanceof LookupAnswer.Unrecognized
                        ? PATIENCE_PER_KEY_IF_UNRECOGNIZED
                        : PATIENCE_PER_KEY)
                .multipliedBy(found.size());
        if (nanosMissing > patience.toNanos()) {
            warnings.takesFoundKeysForGone(patience);
            found.clear();
            endDoubt(nextCall);
        }
    }

    void probeFailed(CallFailure failure, long now) {
        if (failure.kind() == CallFailure.Kind.BUSY) {
            nextProbe = now
                    + Backoff.STANDARD.after(Integer.MAX_VALUE, random.get()).toNanos();
        } else {
            doubt(failure.why(), now);
        }
    }

    /** What the service said just before an outage cannot be borne out by what it says after. */
    void askAgain() {
        unverified.forEach(reply -> retry.accept(reply.attempt()));
        unverified.clear();
    }

    private void doubt(String reason, long now) {
        why = reason;
        lastProbe = now;
        nextProbe = now + Backoff.STANDARD.after(++failedProbes, random.get()).toNanos();
        askAgain();
    }

    private void endDoubt(long nextCall) {
        firstFairCall = isInDoubt() ? nextCall : firstFairCall;
        failedProbes = 0;
        nextProbe = 0;
        nanosMissing = 0;
    }
}
