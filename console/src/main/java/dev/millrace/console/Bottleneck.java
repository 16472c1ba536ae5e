package dev.millrace.console;

import static java.util.stream.Collectors.joining;

import dev.millrace.ledger.StatusReader;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Where the bottleneck is, in words.
 *
 * @param stage the stage that is behind, or empty
 */
record Bottleneck(String stage, String words) {
    /** A stage that keeps up still has what came since its last commit before it. */
    private static final long USUAL_BATCHES_PER_PARTITION = 8;

    private static final long USUAL_UNREAD_RECORDS = 5000;

    static Bottleneck of(
            Map<String, String> troubles,
            StatusReader.Report report,
            List<LookupUtilization> lookups,
            long held,
            int partitions) {
        if (!troubles.isEmpty()) {
            return ofTroubles(troubles);
        }
        if (report.sinkLag() > USUAL_BATCHES_PER_PARTITION * partitions) {
            return new Bottleneck(
                    "sink",
                    format(
                            "The sink is the bottleneck: %,d messages wait for the database. See that a sink is running, then look at indexes and triggers.",
                            report.sinkLag()));
        }
        Optional<LookupUtilization> slowest = lookups.stream()
                .filter(lookup -> lookup.waitingKeys() > 2 * lookup.limit() * lookup.batch())
                .max(Comparator.comparingLong(LookupUtilization::waitingKeys))
                .filter(lookup -> lookup.inFlight() >= lookup.limit()
                        || report.unread() > USUAL_UNREAD_RECORDS
                        || lookup.inFlight() == 0);
        if (slowest.isPresent()) {
            LookupUtilization lookup = slowest.get();
            return new Bottleneck(
                    "enrich",
                    format(
                            "The lookup %s is the bottleneck: %,d keys wait, with %d of %d calls in flight. Raise its concurrency, batch or rate, or give it a cache.",
                            lookup.name(), lookup.waitingKeys(), lookup.inFlight(), lookup.limit()));
        }
        if (report.unread() > USUAL_UNREAD_RECORDS && report.processorLag() > partitions) {
            return new Bottleneck(
                    "raw",
                    format(
                            "The processor is the bottleneck: %,d records wait in Kafka. See that one is running, or start more, up to %d.",
                            report.unread(), partitions));
        }
        return new Bottleneck(
                "",
                held > 0
                        ? format("Keeping up. Records that wait for earlier ones: %,d.", held)
                        : "Keeping up. No stage is behind.");
    }

    static Bottleneck ofTroubles(Map<String, String> troubles) {
        Map.Entry<String, String> first = troubles.entrySet().iterator().next();
        String stage = first.getKey().startsWith("lookup")
                ? "enrich"
                : first.getKey().equals("sink") ? "sink" : first.getKey().equals("processor") ? "raw" : "sources";
        return new Bottleneck(
                stage,
                "Not ready. "
                        + troubles.entrySet().stream()
                                .limit(3)
                                .map(trouble -> trouble.getKey() + ": " + trouble.getValue())
                                .collect(joining("; ")));
    }

    private static String format(String words, Object... values) {
        return String.format(Locale.ROOT, words, values);
    }
}
