package dev.millrace.console;

import com.google.common.base.Suppliers;
import dev.millrace.database.LedgerReader;
import dev.millrace.ledger.StatusReader;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.Outage;
import dev.millrace.schemas.MillraceException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads the pipeline's shared state from Kafka and the database, only while somebody is asking, and at most once a
 * second. Those who ask never wait long, even if a server hangs.
 */
final class StatusPoller implements AutoCloseable {
    private static final Duration FRESH = Duration.ofMillis(900);
    private static final Duration PATIENCE = Duration.ofSeconds(3);
    private static final int LISTED = 10;

    /** The pipeline at a time in milliseconds. */
    record View(
            long time,
            StatusReader.Report report,
            List<LedgerReader.StoredGap> gaps,
            List<LedgerReader.StoredReject> rejects) {}

    private final Supplier<StatusReader> statusReader;
    private final Supplier<LedgerReader> opener;
    private @Nullable LedgerReader ledgerReader;
    private @Nullable CompletableFuture<View> latest;
    private long askedAt;

    StatusPoller(Supplier<StatusReader> statusReader, Supplier<LedgerReader> opener) {
        this.statusReader = Suppliers.memoize(statusReader::get);
        this.opener = opener;
    }

    /** The view, or a {@link MillraceException} that says why there is none. */
    View view() {
        CompletableFuture<View> view = current();
        if (!DaemonThreads.endsWithin(view, PATIENCE)) {
            throw new Outage("the ledger is taking long to read");
        }
        return DaemonThreads.resultOf(view);
    }

    private synchronized CompletableFuture<View> current() {
        if (latest == null || (latest.isDone() && System.nanoTime() - askedAt > FRESH.toNanos())) {
            askedAt = System.nanoTime();
            latest = new DaemonThreads("status").start(this::look);
        }
        return latest;
    }

    private View look() {
        LedgerReader open = ledgerReader != null ? ledgerReader : opener.get();
        ledgerReader = open;
        try {
            List<LedgerReader.StoredReject> rejects = new ArrayList<>();
            open.rejects(new LedgerReader.Selection(List.of(), List.of(), null, null, LISTED, true), rejects::add);
            return new View(
                    System.currentTimeMillis(), statusReader.get().report(open), open.newestGaps(LISTED), rejects);
        } catch (MillraceException e) {
            close();
            throw e;
        }
    }

    @Override
    public void close() {
        Optional.ofNullable(ledgerReader).ifPresent(LedgerReader::close);
        ledgerReader = null;
    }
}
