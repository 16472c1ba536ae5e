package dev.millrace.ledger;

import static java.util.stream.Collectors.joining;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.schemas.field.Json;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/**
 * What has become of every record in a pipeline's life.
 *
 * @param gaps the ranges that are still missing
 */
public record Ledger(OutcomeCounts settled, long pending, long gaps) {
    public static final Ledger EMPTY = new Ledger(OutcomeCounts.NONE, 0, 0);

    /** The counts by their public names, in the order in which they are shown. */
    public Map<String, Long> counts() {
        Map<String, Long> counts = new LinkedHashMap<>();
        counts.put("received", settled.written() + settled.rejected() + settled.skipped() + pending);
        counts.put("written", settled.written());
        counts.put("rejected", settled.rejected());
        counts.put("skipped", settled.skipped());
        counts.put("pending", pending);
        counts.put("late", settled.late());
        counts.put("gaps", gaps);
        return counts;
    }

    public String format(boolean json) {
        return json
                ? Json.of(counts())
                : counts().entrySet().stream()
                        .map(count -> String.format(Locale.ROOT, "%-9s %,13d", count.getKey(), count.getValue()))
                        .collect(joining("\n"));
    }
}
