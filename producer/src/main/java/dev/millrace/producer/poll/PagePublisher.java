package dev.millrace.producer.poll;

import dev.millrace.producer.publish.SourceOutput;
import java.io.IOException;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Publishes what is new on a source's pages, and keeps their positions. */
final class PagePublisher {
    private static final String SINCE_PREFIX = "since:";

    private final SourceOutput output;
    private final Map<String, PagePosition> pages;
    private final Map<String, SinceValue.Stored> marks;

    PagePublisher(SourceOutput output) {
        this.output = output;
        this.pages = new ConcurrentHashMap<>(output.committed(PagePosition.PREFIX, PagePosition.class));
        this.marks = new ConcurrentHashMap<>(output.committed(SINCE_PREFIX, SinceValue.Stored.class));
    }

    PagePosition position(URI list, int number) {
        return pages.getOrDefault(pageId(list, number), PagePosition.NONE);
    }

    /**
     * Publishes a page's records, unless it had the same ones the last time.
     *
     * @param whole the position once all of them are published
     * @param since leaves out the records that it covers, and is stored with the last page's last record
     */
    void publish(URI list, int number, PageRecords records, PagePosition whole, @Nullable SinceValue since)
            throws IOException {
        PagePosition known = position(list, number);
        if (whole.addsNothingTo(known)) {
            return;
        }
        long published = known.hasRecordsOf(whole) ? known.records() : 0;
        AtomicLong count = new AtomicLong();
        SourceOutput.Writer writer = output.writer(() -> {
            PagePosition now = whole.upTo(count.get());
            pages.put(pageId(list, number), now);
            Map<String, Object> positions = new HashMap<>(Map.of(pageId(list, number), now));
            if (since != null && now.finished() && now.last()) {
                positions.putAll(move(list, since));
            }
            return positions;
        });
        records.forEach(frame -> {
            if (count.incrementAndGet() > published && (since == null || since.isNew(frame))) {
                writer.add(frame);
            }
        });
        writer.flush();
    }

    SinceValue.@Nullable Stored since(URI list, String from) {
        return marks.get(markId(list, from));
    }

    /** Stores the value of a pass that is complete, unless its last page has. */
    void storeSince(URI list, SinceValue since) {
        move(list, since).forEach(output::store);
    }

    /** The position to store for a value, or none if it has not moved. */
    private Map<String, SinceValue.Stored> move(URI list, SinceValue since) {
        String id = markId(list, since.from());
        SinceValue.Stored reached = since.reached();
        return reached == null || reached.equals(marks.put(id, reached)) ? Map.of() : Map.of(id, reached);
    }

    private static String pageId(URI list, int number) {
        return PagePosition.PREFIX + Digests.of(list.toString()) + ":" + number;
    }

    private static String markId(URI list, String from) {
        return SINCE_PREFIX + Digests.of(list + " " + from);
    }
}
