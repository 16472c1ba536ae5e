package dev.millrace.cli.admin;

import com.google.common.base.Suppliers;
import dev.millrace.cli.ledger.Auditor;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.Threads;
import dev.millrace.schemas.MillraceException;
import dev.millrace.sink.Books;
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
final class Lookout implements AutoCloseable {
    private static final Duration FRESH = Duration.ofMillis(900);
    private static final Duration PATIENCE = Duration.ofSeconds(3);
    private static final int LISTED = 10;

    /** The pipeline at a time in milliseconds. */
    record View(long time, Auditor.Report report, List<Books.StoredGap> gaps, List<Books.StoredReject> rejects) {}

    private final Supplier<Auditor> auditor;
    private final Supplier<Books> opener;
    private @Nullable Books books;
    private @Nullable CompletableFuture<View> latest;
    private long askedAt;

    Lookout(Supplier<Auditor> auditor, Supplier<Books> opener) {
        this.auditor = Suppliers.memoize(auditor::get);
        this.opener = opener;
    }

    /** The view, or a {@link MillraceException} that says why there is none. */
    View view() {
        CompletableFuture<View> view = current();
        if (!Threads.endsWithin(view, PATIENCE)) {
            throw new Outage("the ledger is taking long to read");
        }
        return Threads.resultOf(view);
    }

    private synchronized CompletableFuture<View> current() {
        if (latest == null || (latest.isDone() && System.nanoTime() - askedAt > FRESH.toNanos())) {
            askedAt = System.nanoTime();
            latest = new Threads("lookout").start(this::look);
        }
        return latest;
    }

    private View look() {
        Books open = books != null ? books : opener.get();
        books = open;
        try {
            List<Books.StoredReject> rejects = new ArrayList<>();
            open.rejects(new Books.Selection(List.of(), List.of(), null, null, LISTED, true), rejects::add);
            return new View(System.currentTimeMillis(), auditor.get().report(open), open.newestGaps(LISTED), rejects);
        } catch (MillraceException e) {
            close();
            throw e;
        }
    }

    @Override
    public void close() {
        Optional.ofNullable(books).ifPresent(Books::close);
        books = null;
    }
}
