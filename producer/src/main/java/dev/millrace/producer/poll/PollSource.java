package dev.millrace.producer.poll;

import static java.util.stream.Collectors.toCollection;

import dev.millrace.producer.publish.SourceOutput;
import dev.millrace.producer.publish.SourcePositions;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.runtime.Backoff;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.InstanceIdentity;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;

/** Fetches a source's URLs in rounds. A round starts an interval after the last one did, or when that ends if later. */
public final class PollSource implements Service {
    private static final int TRIES = 3;

    private final Pipeline pipeline;
    private final PollSpec spec;
    private final Path dataDir;
    private final Health health;
    private final Warnings warnings;
    private final StopSignal stop;
    private final SourceOutput output;
    private final Backoff backoff;
    private final List<PolledUrl> urls;

    public PollSource(
            ServiceContext context, PollSpec spec, TransactionalPublisher publisher, SourcePositions positions) {
        this(
                context.pipeline(),
                spec,
                context.dataDir(),
                context.health(),
                context.warnings(),
                context.stop(),
                SourceOutput.of(publisher, positions, context.stop()),
                Backoff.STANDARD);
    }

    PollSource(
            Pipeline pipeline,
            PollSpec spec,
            Path dataDir,
            Health health,
            Warnings warnings,
            StopSignal stop,
            SourceOutput output,
            Backoff backoff) {
        PagePublisher publisher = new PagePublisher(output);
        this.pipeline = pipeline;
        this.spec = spec;
        this.dataDir = dataDir;
        this.health = health;
        this.warnings = warnings;
        this.stop = stop;
        this.output = output;
        this.backoff = backoff;
        this.urls = IntStream.range(0, spec.urls().size())
                .mapToObj(index -> new PolledUrl(spec, index, pipeline.record(), warnings, publisher))
                .toList();
    }

    /** Warns of each table in which the pipeline's polls, if it has any, would repeat rows. */
    public static void warnOfRepeats(Pipeline pipeline, Warnings warnings) {
        boolean polls = pipeline.sources().stream().anyMatch(PollSpec.class::isInstance);
        for (SinkSpec.Table table : pipeline.sinks(SinkSpec.Table.class)) {
            if (polls && table.upsert().isEmpty()) {
                warnings.once(
                        "%s: a polled page that has changed is published whole, and the table %s has no \"upsert\", so rows that recur will repeat in it"
                                .formatted(table.location(), table));
            }
        }
    }

    @Override
    public void run() {
        warnOfRepeats(pipeline, warnings);
        try (InstanceIdentity spool = InstanceIdentity.claim(dataDir, "poll")) {
            Path directory = spool.lock().directory();
            removeLeftovers(directory);
            while (!stop.isRaised()) {
                long began = System.nanoTime();
                round(directory);
                stop.pause(spec.every().minusNanos(System.nanoTime() - began));
            }
        }
    }

    /** Fetches each URL that is not resting, and keeps its replies in a directory meanwhile. */
    void round(Path directory) {
        Queue<PolledUrl> due =
                urls.stream().filter(url -> !url.isResting()).collect(toCollection(ConcurrentLinkedQueue::new));
        DaemonThreads.sideBySide(Collections.nCopies(Math.min(spec.concurrency(), urls.size()), () -> {
            for (PolledUrl url = due.poll(); url != null; url = due.poll()) {
                fetch(url, directory);
            }
        }));
    }

    private static void removeLeftovers(Path directory) {
        try (DirectoryStream<Path> replies = Files.newDirectoryStream(directory, "reply*")) {
            for (Path reply : replies) {
                Files.delete(reply);
            }
        } catch (IOException e) {
            throw MillraceException.cannot("clear " + directory, e);
        }
    }

    /** Each page has its own tries. A URL whose page keeps failing is shown as trouble, and left until the next round. */
    private void fetch(PolledUrl url, Path directory) {
        boolean more = true;
        for (int failures = 0; more; ) {
            stop.pause(Duration.ZERO);
            try {
                more = url.fetchPage(directory);
                failures = 0;
            } catch (IOException | MillraceException e) {
                output.checkAlive();
                Duration asked = e instanceof PageDownload.Refused refused ? refused.retryAfter : Duration.ZERO;
                if (++failures == TRIES || asked.compareTo(spec.timeout()) > 0) {
                    url.restFor(asked);
                    show(url, url.giveUp(e, directory));
                    return;
                }
                stop.pause(asked.isZero() ? backoff.after(failures + 1) : asked);
            }
        }
        show(url, Optional.empty());
    }

    private void show(PolledUrl url, Optional<String> trouble) {
        String part = "poll " + url.name();
        trouble.ifPresentOrElse(why -> health.trouble(part, why), () -> health.ready(part));
    }
}
