package dev.millrace.processor.enrich;

import java.time.Duration;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.random.RandomGenerator;

/** A scheduler whose clock moves, and whose tasks run, only inside {@link #advance}. */
public final class ManualScheduler implements Scheduler {
    private record Task(long due, long number, Runnable work) {}

    private final NavigableSet<Task> tasks =
            new TreeSet<>(Comparator.comparingLong(Task::due).thenComparingLong(Task::number));
    private final RandomGenerator random;
    private volatile long now;
    private long scheduled;
    private boolean closed;

    public ManualScheduler(long seed) {
        this.random = new SplittableRandom(seed);
    }

    /** Moves the clock, and on the way runs each task at its time on the caller's thread. Zero runs what is due. */
    public void advance(Duration time) {
        long end = now + time.toNanos();
        for (Task task = takeDueBy(end); task != null; task = takeDueBy(end)) {
            now = Math.max(now, task.due());
            task.work().run();
        }
        now = end;
    }

    private synchronized Task takeDueBy(long time) {
        return tasks.isEmpty() || tasks.first().due() > time ? null : tasks.pollFirst();
    }

    @Override
    public long nanoTime() {
        return now;
    }

    @Override
    public void execute(Runnable task) {
        schedule(task, Duration.ZERO);
    }

    @Override
    public synchronized Scheduled schedule(Runnable work, Duration delay) {
        Task task = new Task(now + Math.max(0, delay.toNanos()), scheduled++, work);
        if (!closed) {
            tasks.add(task);
        }
        return () -> cancel(task);
    }

    private synchronized void cancel(Task task) {
        tasks.remove(task);
    }

    @Override
    public RandomGenerator random() {
        return random;
    }

    @Override
    public synchronized void close() {
        closed = true;
        tasks.clear();
    }
}
