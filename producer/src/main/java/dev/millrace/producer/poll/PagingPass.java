package dev.millrace.producer.poll;

import dev.millrace.producer.poll.Pager.Request;
import java.net.URI;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One pass through a list, from its first page to its last. It may take several rounds. */
final class PagingPass {
    final Pager pager;
    final @Nullable SinceValue since;

    private final Set<URI> visited = new HashSet<>();
    private final Map<String, Integer> pagesByContent = new HashMap<>();
    private Request due;
    private Request previous;
    private int failedRounds;

    PagingPass(Paging paging, URI list, @Nullable SinceValue since) {
        this.pager = new Pager(paging, since == null ? list : since.addTo(list));
        this.since = since;
        this.due = pager.first();
        this.previous = due;
    }

    Request due() {
        return due;
    }

    /** The last page that was read, or the first if none has been. */
    Request previous() {
        return previous;
    }

    /** The number of the earlier page that had these very records, or zero. */
    int pageWith(PageRecords.Summary records) {
        return records.count() == 0 ? 0 : pagesByContent.getOrDefault(records.digest(), 0);
    }

    /** Goes on from the page that is due, which had these records. False if the next one has been read already. */
    boolean advance(PageRecords.Summary records, Request next) {
        visited.add(due.url());
        pagesByContent.putIfAbsent(records.digest(), due.number());
        if (visited.contains(next.url())) {
            return false;
        }
        previous = due;
        due = next;
        failedRounds = 0;
        return true;
    }

    /** Counts a round in which the page that is due has failed, and returns how many there have been. */
    int failRound() {
        return ++failedRounds;
    }
}
