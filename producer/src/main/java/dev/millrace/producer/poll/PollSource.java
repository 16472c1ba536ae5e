package dev.millrace.producer.poll;

import static java.util.stream.Collectors.toCollection;

import dev.millrace.producer.publish.Funnel;
import dev.millrace.producer.publish.Positions;
import dev.millrace.runtime.Backoff;
import dev.millrace.runtime.Instance;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.Threads;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;

/** Fetches a source's URLs in rounds. A round starts an interval after the last one did, or when that ends if later. */
public final class PollSource implements Service {
    private static final int TRIES = 3;

    private final Surroundings surroundings;
    private final SourceSpec.Poll spec;
    private final Funnel funnel;
    private final List<PolledUrl> urls;

    public PollSource(Surroundings surroundings, SourceSpec.Poll spec, Funnel funnel, Positions positions) {
        Map<String, PolledUrl.Page> pages =
                new ConcurrentHashMap<>(positions.named(PolledUrl.PREFIX, PolledUrl.Page.class));
        this.surroundings = surroundings;
        this.spec = spec;
        this.funnel = funnel;
        this.urls = IntStream.range(0, spec.urls().size())
                .mapToObj(index -> new PolledUrl(spec, index, surroundings, funnel, pages))
                .toList();
    }

    @Override
    public void run() {
        try (Instance spool = Instance.claim(surroundings.dataDir(), "poll")) {
            Path directory = spool.lock().directory();
            removeLeftovers(directory);
            while (!surroundings.stop().isRaised()) {
                long began = System.nanoTime();
                Queue<PolledUrl> due =
                        urls.stream().filter(url -> !url.isResting()).collect(toCollection(ConcurrentLinkedQueue::new));
                Threads.sideBySide(Collections.nCopies(Math.min(spec.concurrency(), urls.size()), () -> {
                    for (PolledUrl url = due.poll(); url != null; url = due.poll()) {
                        fetch(url, directory);
                    }
                }));
                surroundings.stop().pause(spec.every().minusNanos(System.nanoTime() - began));
            }
        }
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

    /** A URL that keeps failing is shown as trouble, and left until the next round. */
    private void fetch(PolledUrl url, Path directory) {
        for (int tries = 1; ; tries++) {
            try {
                url.fetch(directory);
                surroundings.health().ready("poll " + url.name());
                return;
            } catch (IOException | MillraceException e) {
                funnel.checkAlive();
                Duration asked = e instanceof Download.Refused refused ? refused.retryAfter : Duration.ZERO;
                if (tries == TRIES || asked.compareTo(spec.timeout()) > 0) {
                    url.restFor(asked);
                    surroundings
                            .health()
                            .trouble(
                                    "poll " + url.name(),
                                    e instanceof IOException io
                                            ? MillraceException.explain(io)
                                            : String.valueOf(e.getMessage()));
                    return;
                }
                surroundings.stop().pause(asked.isZero() ? Backoff.STANDARD.after(tries + 1) : asked);
            }
        }
    }
}
