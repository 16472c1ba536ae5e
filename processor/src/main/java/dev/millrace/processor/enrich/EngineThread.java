package dev.millrace.processor.enrich;

import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongUnaryOperator;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The engine's thread. It runs what is posted to it, then lets the engine act, and sleeps until that is due again. */
final class EngineThread implements AutoCloseable {
    static final long NEVER = Long.MAX_VALUE;

    private static final int MESSAGES_PER_TURN = 1024;

    private final Scheduler scheduler;
    private final long origin;
    private final Queue<Runnable> messages = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean turnIsComing = new AtomicBoolean();
    private final LongUnaryOperator act;
    private Scheduler.@Nullable Scheduled alarm;
    private long alarmAt = NEVER;
    private volatile @Nullable Throwable failure;

    /** {@code act} is given the time, and returns when it next has something to do. */
    EngineThread(Scheduler scheduler, LongUnaryOperator act) {
        this.scheduler = scheduler;
        this.origin = scheduler.nanoTime();
        this.act = act;
    }

    /** Nanoseconds since it was made. */
    long now() {
        return scheduler.nanoTime() - origin;
    }

    RandomGenerator random() {
        return scheduler.random();
    }

    /** Any thread may post. The memory budget and the limits on calls bound how much can be waiting. */
    void post(Runnable message) {
        messages.add(message);
        requestTurn();
    }

    void postAfter(Duration delay, Runnable message) {
        post(() -> scheduler.schedule(() -> post(message), delay));
    }

    private void requestTurn() {
        if (!turnIsComing.get() && turnIsComing.compareAndSet(false, true)) {
            scheduler.execute(this::runOnce);
        }
    }

    private void runOnce() {
        try {
            for (int i = 0; i < MESSAGES_PER_TURN && !messages.isEmpty(); i++) {
                messages.remove().run();
            }
            setAlarm(act.applyAsLong(now()));
        } catch (RuntimeException | Error e) {
            failure = e;
            return;
        }
        turnIsComing.set(false);
        if (!messages.isEmpty()) {
            requestTurn();
        }
    }

    private void setAlarm(long due) {
        if (due < alarmAt) {
            if (alarm != null) {
                alarm.cancel();
            }
            alarmAt = due;
            alarm = scheduler.schedule(
                    () -> {
                        alarmAt = NEVER;
                        requestTurn();
                    },
                    Duration.ofNanos(due - now()));
        }
    }

    void checkAlive() {
        if (failure != null) {
            throw new IllegalStateException("the lookup engine has stopped", failure);
        }
    }

    @Override
    public void close() {
        scheduler.close();
    }
}
