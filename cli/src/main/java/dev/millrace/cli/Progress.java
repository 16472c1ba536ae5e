package dev.millrace.cli;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.millrace.cli.ledger.Auditor;
import dev.millrace.cli.ledger.Ledger;
import dev.millrace.cli.ledger.Standing;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.Threads;
import dev.millrace.sink.Books;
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
final class Progress {
    private static final Logger LOG = LoggerFactory.getLogger(Progress.class);
    private static final String PART = "ledger";
    private static final Duration WHILE_DRAINING = Duration.ofMillis(200);
    private static final Duration WHILE_SERVING = Duration.ofMillis(500);
    private static final Duration AUDIT_TIMEOUT = Duration.ofSeconds(2);
    private static final int ROUNDS_BETWEEN_TOPIC_CHECKS = 15;

    private final Surroundings surroundings;
    private final Servers servers;
    private volatile @Nullable Ledger ledger;
    private long ratedAt = System.nanoTime();
    private long ratedCount = -1;
    private long rate;

    Progress(Surroundings surroundings, Servers servers) {
        this.surroundings = surroundings;
        this.servers = servers;
    }

    Surroundings surroundings() {
        return surroundings;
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
        surroundings.withTopics(PART, topics -> {
            try (Books books = servers.books();
                    Admin admin = surroundings.kafka().openAdmin()) {
                Map<Integer, Long> ends = null;
                for (long round = 1; ; round++) {
                    ends = ends == null && inputHasEnded.getAsBoolean() ? markEnd.get() : ends;
                    if (ends != null || Terminal.IS_INTERACTIVE) {
                        Standing standing = new Standing(books.balance(), topics);
                        show(standing.ledger(0));
                        if (ends != null && standing.isSettledThrough(ends, surroundings.kafka())) {
                            return;
                        }
                    }
                    if (ends != null && round % ROUNDS_BETWEEN_TOPIC_CHECKS == 0) {
                        topics.checkUnchanged(surroundings.kafka(), admin);
                    }
                    surroundings.health().ready(PART);
                    surroundings
                            .stop()
                            .pause(ends != null || surroundings.pipeline().isFinite() ? WHILE_DRAINING : WHILE_SERVING);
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
        CompletableFuture<Ledger> audit = new Threads("ledger").start(() -> {
            try (Books books = servers.books()) {
                return new Auditor(servers.kafka(), surroundings.topics())
                        .report(books)
                        .ledger();
            }
        });
        if (Threads.endsWithin(audit, AUDIT_TIMEOUT) && !audit.isCompletedExceptionally()) {
            return Optional.of(audit.join());
        }
        LOG.warn("the ledger could not be read in time; \"millrace status\" will show it");
        return Optional.empty();
    }
}
