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
    private final Map<String, HighWaterMark.Stored> marks;

    PagePublisher(SourceOutput output) {
        this.output = output;
        this.pages = new ConcurrentHashMap<>(output.committed(PagePosition.PREFIX, PagePosition.class));
        this.marks = new ConcurrentHashMap<>(output.committed(SINCE_PREFIX, HighWaterMark.Stored.class));
    }

    PagePosition position(URI list, int number) {
        return pages.getOrDefault(pageId(list, number), PagePosition.NONE);
    }

    /**
     * Publishes a page's records, unless it had the same ones the last time.
     *
     * @param whole the position once all of them are published
     * @param mark leaves out the records that it covers, and is stored with the last page's last record
     */
    void publish(URI list, int number, PageRecords records, PagePosition whole, @Nullable HighWaterMark mark)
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
            if (mark != null && now.finished() && now.last()) {
                positions.putAll(move(list, mark));
            }
            return positions;
        });
        records.forEach(frame -> {
            if (count.incrementAndGet() > published && (mark == null || mark.isNew(frame))) {
                writer.add(frame);
            }
        });
        writer.flush();
    }

    HighWaterMark.@Nullable Stored mark(URI list, String from) {
        return marks.get(markId(list, from));
    }

    /** Stores the mark of a pass that is complete, unless its last page has. */
    void storeMark(URI list, HighWaterMark mark) {
        move(list, mark).forEach(output::store);
    }

    /** The position to store for a mark, or none if it has not moved. */
    private Map<String, HighWaterMark.Stored> move(URI list, HighWaterMark mark) {
        String id = markId(list, mark.from());
        HighWaterMark.Stored reached = mark.reached();
        return reached == null || reached.equals(marks.put(id, reached)) ? Map.of() : Map.of(id, reached);
    }

    private static String pageId(URI list, int number) {
        return PagePosition.PREFIX + Digests.of(list.toString()) + ":" + number;
    }

    private static String markId(URI list, String from) {
        return SINCE_PREFIX + Digests.of(list + " " + from);
    }
}
