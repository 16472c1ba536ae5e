package dev.millrace.cli;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.millrace.database.LedgerReader;
import dev.millrace.ledger.Ledger;
import dev.millrace.ledger.StatusReader;
import dev.millrace.ledger.StoredProgress;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.ServiceContext;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows a running pipeline through its stored counts: to show them, and to know when finite input is settled. */
final class ProgressMonitor {
    private static final Logger LOG = LoggerFactory.getLogger(ProgressMonitor.class);
    private static final String PART = "ledger";
    private static final Duration WHILE_DRAINING = Duration.ofMillis(200);
    private static final Duration WHILE_SERVING = Duration.ofMillis(500);
    private static final Duration AUDIT_TIMEOUT = Duration.ofSeconds(2);
    private static final int ROUNDS_BETWEEN_TOPIC_CHECKS = 15;

    private final ServiceContext context;
    private final PipelineServers servers;
    private volatile @Nullable Ledger ledger;
    private long ratedAt = System.nanoTime();
    private long ratedCount = -1;
    private long rate;

    ProgressMonitor(ServiceContext context, PipelineServers servers) {
        this.context = context;
        this.servers = servers;
    }

    ServiceContext context() {
        return context;
    }

    /** The ledger as it was last seen, without any records that were still unread. */
    Optional<Ledger> ledger() {
        return Optional.ofNullable(ledger);
    }

    /**
     * Returns once the input has ended and all of it is settled.
     *
     * @param markEnd puts a mark behind the input in each partition, and gives the marks' offsets
     */
    void follow(BooleanSupplier inputHasEnded, Supplier<Map<Integer, Long>> markEnd) {
        context.withTopics(PART, topics -> {
            try (LedgerReader ledgerReader = servers.openLedger();
                    Admin admin = context.kafka().openAdmin()) {
                Map<Integer, Long> ends = null;
                for (long round = 1; ; round++) {
                    ends = ends == null && inputHasEnded.getAsBoolean() ? markEnd.get() : ends;
                    if (ends != null || Terminal.IS_INTERACTIVE) {
                        StoredProgress stored = new StoredProgress(ledgerReader.snapshot(), topics);
                        show(stored.ledger(0));
                        if (ends != null && stored.isSettledThrough(ends, context.kafka())) {
                            return;
                        }
                    }
                    if (ends != null && round % ROUNDS_BETWEEN_TOPIC_CHECKS == 0) {
                        topics.checkUnchanged(context.kafka(), admin);
                    }
                    context.health().ready(PART);
                    context.stop()
                            .pause(ends != null || context.pipeline().isFinite() ? WHILE_DRAINING : WHILE_SERVING);
                }
            }
        });
    }

    private void show(Ledger now) {
        ledger = now;
        long elapsed = System.nanoTime() - ratedAt;
        if (ratedCount < 0 || elapsed >= SECONDS.toNanos(1)) {
            rate = ratedCount < 0 ? 0 : (now.settled().written() - ratedCount) * SECONDS.toNanos(1) / elapsed;
            ratedCount = now.settled().written();
            ratedAt += elapsed;
        }
        Terminal.progress(String.format(
                Locale.ROOT,
                "%,d written (%,d/s), %,d rejected, %,d in progress",
                now.settled().written(),
                rate,
                now.settled().rejected(),
                Math.max(0, now.pending())));
    }

    /** The whole ledger, if it can be had in the little time that a stop leaves. */
    Optional<Ledger> audit() {
        CompletableFuture<Ledger> audit = new DaemonThreads("ledger").start(() -> {
            try (LedgerReader ledgerReader = servers.openLedger()) {
                return new StatusReader(servers.kafka(), context.topics())
                        .report(ledgerReader)
                        .ledger();
            }
        });
        if (DaemonThreads.endsWithin(audit, AUDIT_TIMEOUT) && !audit.isCompletedExceptionally()) {
            return Optional.of(audit.join());
        }
        LOG.warn("the ledger could not be read in time; \"millrace status\" will show it");
        return Optional.empty();
    }
}
