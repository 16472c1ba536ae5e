package dev.millrace.processor.enrich;

import dev.millrace.api.Key;
import dev.millrace.runtime.Backoff;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Notices an outage that no probe shows: one behind a cache, or a service that has refused every key from the start.
 *
 * <ul>
 *   <li>It is an outage while many {@link FailingKeys} are in doubt. Keys that fail are then set aside, and tried one
 *       at a time. Other keys go on. When it ends, those that were set aside start afresh.
 *   <li>While only a few are in doubt, their last step waits to see whether more join them.
 *   <li>Many bad keys can look the same for ever, so if other keys are answered the wait has a limit.
 * </ul>
 */
final class PartialOutageDetector {
    private static final int MANY_KEYS = 10;
    private static final Duration WAIT_FOR_MORE = Duration.ofSeconds(3);
    private static final Duration PATIENCE = Duration.ofMinutes(15);

    private record Deferred(CallAttempt attempt, Runnable step) {}

    private final FailingKeys keys = new FailingKeys();
    private final List<Deferred> deferred = new ArrayList<>();
    private final List<CallAttempt> setAside = new ArrayList<>();
    private final Duration timeout;
    private final Supplier<RandomGenerator> random;
    private final Consumer<CallAttempt> retry;
    private final LookupWarnings warnings;

    private boolean everAnswered;
    private String lastFailure = "";
    private long quietAt;
    private long outageSince;
    private long nextTrial;
    private int trials;

    PartialOutageDetector(
            Duration timeout, Supplier<RandomGenerator> random, Consumer<CallAttempt> retry, LookupWarnings warnings) {
        this.timeout = timeout;
        this.random = random;
        this.retry = retry;
        this.warnings = warnings;
    }

    boolean isOutage() {
        return keys.inDoubt() >= MANY_KEYS;
    }

    @Nullable
    String trouble() {
        return !isOutage()
                ? null
                : (everAnswered ? "many keys fail, and too few new ones are answered: " : "every key fails: ")
                        + lastFailure;
    }

    void recall(Key key) {
        everAnswered = true;
        keys.recall(key);
    }

    void failed(CallAttempt attempt, CallFailure failure, long now) {
        if (attempt.keys().size() > 1) {
            return;
        }
        boolean wasOutage = isOutage();
        Key key = attempt.keys().get(0);
        keys.failed(key, attempt.firstCall(), failure.kind());
        if (keys.isInDoubt(key)) {
            lastFailure = failure.why();
            quietAt = now + WAIT_FOR_MORE.toNanos();
            quietAt += failure.kind() == CallFailure.Kind.TIMEOUT ? timeout.toNanos() : 0;
        }
        if (isOutage() && !wasOutage) {
            outageSince = now;
            trials = 0;
            scheduleTrial(now);
            deferred.forEach(waiting -> setAside.add(waiting.attempt()));
            deferred.clear();
        }
    }

    /** Nothing that was about to be decided stands once a probe has failed. */
    void probeFailed(long now) {
        outageSince = now;
        deferred.forEach(waiting -> retry.accept(waiting.attempt().afresh()));
        deferred.clear();
    }

    void answered(List<Key> answered, long call, long now) {
        boolean anyNew = keys.answered(answered, call);
        if (!everAnswered) {
            everAnswered = true;
            outageSince = now;
            keys.endDoubtOfRefusals();
        }
        if (isOutage() && now - outageSince > PATIENCE.toNanos()) {
            warnings.takesFailingKeysForBad(PATIENCE, lastFailure);
            keys.endDoubt();
        }
        if (!isOutage()) {
            resume();
        } else if (anyNew) {
            // Two for one, so that trials multiply when most of them succeed.
            tryOne();
            tryOne();
        }
    }

    void setAside(CallAttempt attempt) {
        setAside.add(attempt);
    }

    /** Takes a lone key's last try, or its rejection, as soon as the key is not in doubt. */
    void whenSure(CallAttempt attempt, Runnable step) {
        if (keys.isInDoubt(attempt.keys().get(0))) {
            deferred.add(new Deferred(attempt, step));
        } else {
            step.run();
        }
    }

    void rejected(Key key, String why) {
        keys.rejected(key);
        if (!everAnswered) {
            warnings.rejectsBeforeAnyAnswer(why);
        }
    }

    /** When {@link #act} will next have something to do. */
    long due() {
        return !setAside.isEmpty() ? nextTrial : deferred.isEmpty() ? EngineThread.NEVER : quietAt;
    }

    void act(long now) {
        if (due() > now) {
            return;
        }
        if (isOutage()) {
            tryOne();
            scheduleTrial(now);
        } else {
            keys.endDoubt();
            resume();
        }
    }

    private void resume() {
        setAside.forEach(attempt -> retry.accept(attempt.afresh()));
        setAside.clear();
        List<Deferred> waiting = List.copyOf(deferred);
        deferred.clear();
        waiting.forEach(each -> whenSure(each.attempt(), each.step()));
    }

    private void scheduleTrial(long now) {
        nextTrial = now + Backoff.STANDARD.after(++trials, random.get()).toNanos();
    }

    /** A key goes alone, since its batch may also hold a bad one. */
    private void tryOne() {
        if (setAside.isEmpty()) {
            return;
        }
        Collections.swap(setAside, random.get().nextInt(setAside.size()), setAside.size() - 1);
        CallAttempt attempt = setAside.remove(setAside.size() - 1);
        retry.accept(attempt.afresh(0, 1));
        if (attempt.keys().size() > 1) {
            setAside.add(attempt.afresh(1, attempt.keys().size()));
        }
    }
}
