package dev.millrace.system.bench;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Threads;
import dev.millrace.system.harness.Database;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.NavigableMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;

/** Notes when each transaction becomes visible, without reading any table. A row's {@code xmin} then gives its time. */
final class CommitWatch implements AutoCloseable {
    private static final Duration INTERVAL = Duration.ofMillis(10);

    /** For each oldest running transaction, when it was first seen to be so. */
    private final NavigableMap<Long, Long> horizons = new ConcurrentSkipListMap<>();

    private final StopSignal stop = new StopSignal();
    private final CompletableFuture<Boolean> thread;

    CommitWatch(Database database) {
        thread = new Threads("commit-watch").start(() -> watch(database));
    }

    private boolean watch(Database database) {
        try (Connection connection = database.url().connect();
                PreparedStatement query =
                        connection.prepareStatement("select pg_snapshot_xmin(pg_current_snapshot())::text::bigint")) {
            while (!stop.await(INTERVAL)) {
                try (ResultSet horizon = query.executeQuery()) {
                    horizon.next();
                    horizons.putIfAbsent(horizon.getLong(1), System.nanoTime());
                }
            }
            return true;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The {@link System#nanoTime} by which a committed transaction was visible. It errs on the late side. */
    long visibleAt(long transaction) {
        while (horizons.higherKey(transaction) == null && !thread.isDone()) {
            Uninterruptibles.sleepUninterruptibly(INTERVAL);
        }
        return horizons.higherEntry(transaction).getValue();
    }

    @Override
    public void close() {
        stop.raise();
        Threads.resultOf(thread);
    }
}
