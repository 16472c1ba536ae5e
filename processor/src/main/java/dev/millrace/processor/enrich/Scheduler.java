package dev.millrace.processor.enrich;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.random.RandomGenerator;

/**
 * The lookup engine's thread, clock and randomness. Tasks run one at a time, and never inside the call that hands them
 * over. Given a deterministic scheduler and backends, the engine is deterministic.
 */
public interface Scheduler extends Executor, AutoCloseable {
    /** A task that waits for its time. */
    @FunctionalInterface
    interface Scheduled {
        void cancel();
    }

    /** Nanoseconds since an arbitrary moment. Any thread may ask. */
    long nanoTime();

    /** Runs a task as soon as those before it have run. Any thread may call it. */
    @Override
    void execute(Runnable task);

    Scheduled schedule(Runnable task, Duration delay);

    /** For use inside a task. */
    RandomGenerator random();

    /** Drops the tasks that are waiting, and any that come later. */
    @Override
    void close();
}
