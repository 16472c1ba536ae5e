package dev.millrace.runtime;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Services that work together, each on its own thread. When one fails, all are stopped. */
public final class ServiceGroup implements AutoCloseable {
    /** How often a thread that only watches others looks at them. Each look costs an idle pipeline some CPU. */
    public static final Duration WATCH_INTERVAL = Duration.ofMillis(250);

    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(5);

    private final StopSignal stop;
    private final List<CompletableFuture<?>> members = new ArrayList<>();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    public ServiceGroup(StopSignal stop) {
        this.stop = stop;
    }

    /** Starts a service. The future says whether it ran to its end before any stop. */
    @CanIgnoreReturnValue
    public CompletableFuture<Boolean> start(String name, Service service) {
        CompletableFuture<Boolean> member = new DaemonThreads(name).start(() -> {
            try {
                service.run();
            } catch (RuntimeException | Error e) {
                // After the stop, a service fails only because what it was using has gone.
                if (!stop.isRaised()) {
                    failure.compareAndSet(null, e);
                    stop.raise();
                }
            }
            return !stop.isRaised();
        });
        members.add(member);
        return member;
    }

    /** Waits for a member or for the stop, and says whether the member ran to its end. */
    @CanIgnoreReturnValue
    public boolean awaitOrStop(CompletableFuture<Boolean> member) {
        while (!member.isDone() && !stop.isRaised()) {
            DaemonThreads.endsWithin(member, WATCH_INTERVAL);
        }
        return member.getNow(false);
    }

    /** Stops them all, and throws the first failure. One that is stuck on an absent server is left behind. */
    @Override
    public void close() {
        stop.raise();
        DaemonThreads.endsWithin(CompletableFuture.allOf(members.toArray(CompletableFuture<?>[]::new)), STOP_TIMEOUT);

        Throwable first = failure.get();
        if (first != null) {
            throw first instanceof RuntimeException known ? known : new IllegalStateException(first);
        }
    }
}
