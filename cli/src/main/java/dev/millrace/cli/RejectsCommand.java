package dev.millrace.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.database.LedgerReader;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.producer.publish.RejectReplayer;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.Batch;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Lists rejects, or sends them through again. */
@Command(name = "rejects", description = "Lists rejected records, oldest first, or sends them through again.")
final class RejectsCommand implements Runnable {
    private static final String LOST = Reason.LOST.code();
    private static final List<Column> BRIEF = texts("id", "reason", "key", "source", "detail");
    private static final List<Column> FULL =
            texts("id", "rejected_at", "stage", "reason", "detail", "key", "source", "raw");

    @Mixin
    private final PipelineOptions options = new PipelineOptions();

    @Option(names = "--json", description = "Prints JSON Lines, with each record's raw text.")
    private boolean json;

    @Option(
            names = "--replay",
            description = "Publishes them again. Duplicates are left alone unless --reason names them.")
    private boolean replay;

    @Option(
            names = "--reason",
            paramLabel = "CODE",
            split = ",",
            description = "Only these reasons, such as lookup_failed.")
    private List<Reason> reasons = new ArrayList<>();

    @Option(
            names = "--stage",
            paramLabel = "STAGE",
            split = ",",
            description = "Only these stages: parse, order, enrich, derive, sink.")
    private List<Batch.Stage> stages = new ArrayList<>();

    @Option(names = "--key", paramLabel = "KEY", description = "Only this key.")
    private @Nullable String key;

    @Option(
            names = "--since",
            paramLabel = "TIME",
            description = "Only those rejected at or after a time such as 2026-01-31T00:00:00Z.")
    private @Nullable Instant since;

    @Option(names = "--limit", paramLabel = "N", description = "At most this many.")
    private long limit = Long.MAX_VALUE;

    private static List<Column> texts(String... names) {
        return Stream.of(names).map(name -> new Column(name, FieldType.TEXT)).toList();
    }

    @Override
    public void run() {
        Pipeline pipeline = options.read();
        StopSignal stop = Signals.listen();
        try (PipelineServers servers = options.servers(pipeline, LeaseMode.VISITOR, stop);
                LedgerReader ledgerReader = servers.openLedger()) {
            if (replay) {
                replay(pipeline, servers, ledgerReader, stop);
            } else {
                list(ledgerReader, stop);
            }
        }
    }

    private static List<String> codes(Collection<Reason> reasons) {
        return reasons.stream().map(Reason::code).toList();
    }

    private LedgerReader.Selection selection(List<String> codes, long most) {
        return new LedgerReader.Selection(
                codes, stages.stream().map(Batch.Stage::code).toList(), key, since, Math.max(0, most), false);
    }

    private void list(LedgerReader ledgerReader, StopSignal stop) {
        try (RowPrinter listing = new RowPrinter(json ? FULL : BRIEF, json)) {
            ledgerReader.rejects(selection(codes(reasons), limit), reject -> {
                if (!listing.isRead()) {
                    stop.raise();
                }
                stop.pause(Duration.ZERO);
                if (json) {
                    listing.add(
                            reject.id(),
                            reject.time(),
                            reject.stage(),
                            reject.reason(),
                            reject.detail(),
                            reject.key(),
                            reject.raw().source(),
                            new String(reject.raw().bytes(), UTF_8));
                } else {
                    listing.add(
                            reject.id(),
                            reject.reason(),
                            reject.key(),
                            reject.raw().source(),
                            reject.detail());
                }
            });
        }
    }

    private void replay(Pipeline pipeline, PipelineServers servers, LedgerReader ledgerReader, StopSignal stop) {
        List<String> wanted = new ArrayList<>(
                codes(reasons.isEmpty() ? EnumSet.complementOf(EnumSet.of(Reason.DUPLICATE)) : reasons));
        AtomicLong lost = new AtomicLong();
        AtomicLong partial = new AtomicLong();
        if (wanted.removeIf(LOST::equals) || reasons.isEmpty()) {
            ledgerReader.rejects(selection(List.of(LOST), Long.MAX_VALUE), reject -> lost.incrementAndGet());
        }
        try (RejectReplayer replayer = new RejectReplayer(servers.kafka(), pipeline)) {
            ledgerReader.rejects(selection(wanted, wanted.isEmpty() ? 0 : limit), reject -> {
                stop.pause(Duration.ZERO);
                // Of a record that was too large only the start is here, and that must not pass for the whole.
                if (reject.detail().endsWith(Problem.ONLY_START_KEPT)) {
                    partial.incrementAndGet();
                } else {
                    replayer.add(reject.raw());
                }
            });
            long sent = replayer.finish();
            Terminal.OUT.println(json ? "{\"replayed\":" + sent + "}" : "replayed " + sent);
            warnOfLeftAlone(
                    lost.get(), "Kafka lost their records (the reason \"lost\"), and there is nothing to publish");
            warnOfLeftAlone(partial.get(), "only the start of each record was kept");
            if (sent > 0 && !json) {
                Terminal.say("Each leaves the rejects when it has been processed. If the pipeline is not running: "
                        + options.command("run"));
            }
        }
    }

    private static void warnOfLeftAlone(long count, String why) {
        if (count > 0) {
            Terminal.advise("warning: rejects left alone: " + count + ", since " + why);
        }
    }
}
