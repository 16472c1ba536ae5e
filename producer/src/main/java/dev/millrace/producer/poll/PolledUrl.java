package dev.millrace.producer.poll;

import dev.millrace.producer.publish.Funnel;
import dev.millrace.producer.publish.Parcels;
import dev.millrace.runtime.Surroundings;
import dev.millrace.schemas.format.Format;
import dev.millrace.schemas.format.Frame;
import dev.millrace.schemas.format.Framer;
import dev.millrace.schemas.pipeline.RecordSpec;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One URL of a poll, with all its pages. */
final class PolledUrl {
    static final String PREFIX = "poll:";

    /**
     * What has been published of a page. URLs may hold secrets, so only their digests are stored.
     *
     * @param records how many of the reply's records have been published
     * @param etag set once all of them have
     */
    record Page(String url, String digest, long records, boolean finished, String etag, boolean last) {}

    private final SourceSpec.Poll spec;
    private final URI first;
    private final String name;
    private final Surroundings surroundings;
    private final Funnel funnel;
    private final Map<String, Page> pages;

    /** The link that each page had. A reply of "not modified" has none, so without it a page is fetched whole. */
    private final Map<String, String> links = new HashMap<>();

    private volatile Instant restsUntil = Instant.EPOCH;

    PolledUrl(SourceSpec.Poll spec, int index, Surroundings surroundings, Funnel funnel, Map<String, Page> pages) {
        this.spec = spec;
        this.first = spec.urls().get(index);
        this.name = first.getScheme() + "://" + first.getRawAuthority() + first.getRawPath()
                + (first.getRawQuery() == null || spec.urls().size() == 1 ? "" : " #" + (index + 1));
        this.surroundings = surroundings;
        this.funnel = funnel;
        this.pages = pages;
    }

    /** The URL without its query, which may hold a secret. */
    String name() {
        return name;
    }

    /** Leaves it out of the rounds for as long as its server has asked. */
    void restFor(Duration time) {
        restsUntil = Instant.now().plus(time);
    }

    boolean isResting() {
        return Instant.now().isBefore(restsUntil);
    }

    void fetch(Path spool) throws IOException {
        Set<URI> visited = new HashSet<>();
        for (URI url = first; url != null && visited.add(url); ) {
            if (visited.size() > spec.maxPages()) {
                throw new IOException("there are more than " + spec.maxPages() + " pages (max_pages)");
            }
            surroundings.stop().pause(Duration.ZERO);
            url = fetchPage(url, visited.size(), spool);
        }
    }

    private @Nullable URI fetchPage(URI url, int number, Path spool) throws IOException {
        String id = PREFIX + Digests.of(first.toString()) + ":" + number;
        String urlDigest = Digests.of(url.toString());
        Page known = pages.getOrDefault(id, new Page("", "", 0, false, "", false));
        boolean mayBeUnchanged = known.url().equals(urlDigest) && (known.last() || links.containsKey(id));
        try (Download reply = Download.of(url, mayBeUnchanged ? known.etag() : "", spec, spool)) {
            if (!reply.digest().isEmpty()) {
                links.put(id, reply.next(spec.next()));
                boolean same = reply.digest().equals(known.digest());
                Page whole = new Page(
                        urlDigest,
                        reply.digest(),
                        same ? known.records() : 0,
                        true,
                        reply.etag(),
                        links.getOrDefault(id, "").isEmpty());
                if (!whole.equals(known)) {
                    publish(reply, id, whole, number == 1 ? name : name + " page " + number);
                }
            }
            String link = links.getOrDefault(id, "");
            return link.isEmpty() ? null : Download.sameServer(reply.url(), link);
        }
    }

    /** Publishes the reply's records after the first {@code page.records()}. */
    private void publish(Download reply, String id, Page page, String origin) throws IOException {
        RecordSpec record = surroundings.pipeline().record();
        AtomicLong count = new AtomicLong();
        AtomicBoolean finished = new AtomicBoolean();
        Parcels parcels = new Parcels(funnel, surroundings.stop(), () -> {
            Page now = new Page(
                    page.url(),
                    page.digest(),
                    count.get(),
                    finished.get(),
                    finished.get() ? page.etag() : "",
                    page.last());
            pages.put(id, now);
            return Map.of(id, now);
        });
        try (InputStream in = Files.newInputStream(reply.body())) {

            Framer framer = spec.dialect()
                    .orFormat(Format.ofContentType(reply.contentType()))
                    .framer(in, origin, record.fields(), record.maxSize());
            for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
                if (count.incrementAndGet() > page.records()) {
                    parcels.add(frame);
                }
            }
        }
        finished.set(true);
        parcels.flush();
    }
}
