package dev.millrace.runtime;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** Makes named threads that never keep the process alive. */
public record DaemonThreads(String name) implements ThreadFactory {
    @Override
    public Thread newThread(Runnable work) {
        Thread thread = new Thread(work, "millrace-" + name);
        thread.setDaemon(true);
        return thread;
    }

    /** Starts work on a thread of its own. */
    public <T> CompletableFuture<T> start(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, task -> newThread(task).start());
    }

    /** Runs each on a thread of its own. When all have ended, it throws the first failure in the list. */
    public static void sideBySide(List<Runnable> tasks) {
        List<CompletableFuture<Boolean>> running = tasks.stream()
                .map(task -> new DaemonThreads("task").start(() -> {
                    task.run();
                    return true;
                }))
                .toList();
        running.forEach(task -> task.exceptionally(failure -> false).join());
        running.forEach(DaemonThreads::resultOf);
    }

    /** Waits for this long at most, and says whether the work has ended, well or badly. */
    @CanIgnoreReturnValue
    public static boolean endsWithin(CompletableFuture<?> work, Duration time) {
        try {
            if (!time.isZero()) {
                work.get(time.toNanos(), NANOSECONDS);
            }
        } catch (ExecutionException | TimeoutException e) {
            return work.isDone();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return work.isDone();
    }

    /** Waits for work, and throws what it threw. */
    @CanIgnoreReturnValue
    public static <T> T resultOf(CompletableFuture<T> work) {
        try {
            return work.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof RuntimeException cause) {
                throw cause;
            }
            throw e;
        }
    }
}
