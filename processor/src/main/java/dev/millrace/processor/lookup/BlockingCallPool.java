package dev.millrace.processor.lookup;

import static java.util.concurrent.TimeUnit.MINUTES;

import dev.millrace.runtime.DaemonThreads;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;

/** Threads for calls that block. There are never more than {@code concurrency}, even if calls outlive their timeout. */
final class BlockingCallPool implements AutoCloseable {
    private final ThreadPoolExecutor pool;

    BlockingCallPool(LookupSpec spec) {
        int threads = spec.limits().concurrency();
        pool = new ThreadPoolExecutor(
                threads,
                threads,
                1,
                MINUTES,
                new LinkedBlockingQueue<>(),
                new DaemonThreads("lookup-" + spec.name()),
                new ThreadPoolExecutor.DiscardPolicy());
        pool.allowCoreThreadTimeOut(true);
    }

    /** Cancelling the result interrupts the call, or takes it off the queue, which so stays within the engine's limit. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback cannot fail.
    <T> CompletableFuture<T> run(Callable<T> call) {
        CompletableFuture<T> result = new CompletableFuture<>();
        FutureTask<Boolean> task = new FutureTask<>(() -> {
            try {
                return result.complete(call.call());
            } catch (Exception | Error e) {
                return result.completeExceptionally(e);
            }
        });
        result.whenComplete((value, failure) -> {
            if (result.isCancelled()) {
                task.cancel(true);
                pool.remove(task);
            }
        });
        pool.execute(task);
        return result;
    }

    @Override
    public void close() {
        pool.shutdownNow();
    }
}
