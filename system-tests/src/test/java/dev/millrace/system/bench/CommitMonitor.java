package dev.millrace.system.bench;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.StopSignal;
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
final class CommitMonitor implements AutoCloseable {
    private static final Duration INTERVAL = Duration.ofMillis(10);

    /** For each oldest running transaction, when it was first seen to be so. */
    private final NavigableMap<Long, Long> watermarks = new ConcurrentSkipListMap<>();

    private final StopSignal stop = new StopSignal();
    private final CompletableFuture<Boolean> thread;

    CommitMonitor(Database database) {
        thread = new DaemonThreads("commit-watch").start(() -> watch(database));
    }

    private boolean watch(Database database) {
        try (Connection connection = database.url().connect();
                PreparedStatement query =
                        connection.prepareStatement("select pg_snapshot_xmin(pg_current_snapshot())::text::bigint")) {
            while (!stop.await(INTERVAL)) {
                try (ResultSet watermark = query.executeQuery()) {
                    watermark.next();
                    watermarks.putIfAbsent(watermark.getLong(1), System.nanoTime());
                }
            }
            return true;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The {@link System#nanoTime} by which a committed transaction was visible. It errs on the late side. */
    long visibleAt(long transaction) {
        while (watermarks.higherKey(transaction) == null && !thread.isDone()) {
            Uninterruptibles.sleepUninterruptibly(INTERVAL);
        }
        return watermarks.higherEntry(transaction).getValue();
    }

    @Override
    public void close() {
        stop.raise();
        DaemonThreads.resultOf(thread);
    }
}
