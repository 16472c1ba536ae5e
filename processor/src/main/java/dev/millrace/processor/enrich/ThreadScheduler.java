package dev.millrace.processor.enrich;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.millrace.runtime.DaemonThreads;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.random.RandomGenerator;

/** A thread of its own, on the system's clock. */
final class ThreadScheduler implements Scheduler {
    private final ScheduledThreadPoolExecutor thread =
            new ScheduledThreadPoolExecutor(1, new DaemonThreads("lookups"), new ThreadPoolExecutor.DiscardPolicy());

    ThreadScheduler() {
        thread.setRemoveOnCancelPolicy(true);
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    @Override
    public void execute(Runnable task) {
        thread.execute(task);
    }

    @Override
    public Scheduled schedule(Runnable task, Duration delay) {
        Future<?> waiting = thread.schedule(task, delay.toNanos(), NANOSECONDS);
        return () -> waiting.cancel(false);
    }

    @Override
    public RandomGenerator random() {
        return ThreadLocalRandom.current();
    }

    @Override
    public void close() {
        thread.shutdownNow();
    }
}
