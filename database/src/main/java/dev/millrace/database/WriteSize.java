package dev.millrace.database;

import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * The most rows to give the database at once, learned from its timeouts.
 *
 * <ul>
 *   <li>There is no limit until a write times out. Each timeout then cuts it to an eighth of what was tried.
 *   <li>It rises only after a commit, so a transaction that has started small enough stays so.
 *   <li>It doubles when that would still leave half the time to spare, and otherwise once in a while, in case the
 *       timeout has been raised.
 * </ul>
 */
public final class WriteSize {
    private static final int UNLIMITED = Integer.MAX_VALUE;
    private static final int CUT = 8;
    private static final Duration PROBE_INTERVAL = Duration.ofMinutes(5);

    private final LongSupplier nanoClock;
    private volatile int limit = UNLIMITED;
    private int tried;
    private long triedAt;
    private long timeoutNanos;
    private long changedAt;

    WriteSize(LongSupplier nanoClock) {
        this.nanoClock = nanoClock;
    }

    public int rows() {
        return limit;
    }

    /** Notes that a statement or a transaction of this many rows starts. */
    public synchronized void trying(int rows) {
        tried = rows;
        triedAt = nanoClock.getAsLong();
    }

    /** Notes that the database gave up on what was last tried. */
    public synchronized void timedOut() {
        changedAt = nanoClock.getAsLong();
        timeoutNanos = changedAt - triedAt;
        limit = Math.max(1, Math.min(limit, tried) / CUT);
    }

    public synchronized void committed(long rows, long nanos) {
        if (limit == UNLIMITED || rows == 0) {
            return;
        }
        long now = nanoClock.getAsLong();
        boolean hasRoom = (double) nanos / (double) rows * limit < timeoutNanos / 4.0;
        if (hasRoom || now - changedAt > PROBE_INTERVAL.toNanos()) {
            limit = (int) Math.min(UNLIMITED, 2L * limit);
            changedAt = now;
        }
    }
}
