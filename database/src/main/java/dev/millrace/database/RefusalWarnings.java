package dev.millrace.database;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Warnings;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Warns when the database refuses many rows for one cause, which then more likely lies in the table than in them. */
public final class RefusalWarnings {
    private static final int RUN = 10;
    private static final int MAX_CAUSES = 1000;

    private final Warnings warnings;
    private final Map<String, Integer> counts = new ConcurrentHashMap<>();

    RefusalWarnings(Warnings warnings) {
        this.warnings = warnings;
    }

    /**
     * Counts a refused row.
     *
     * @param cause the same for all rows that break the same rule of the same table
     */
    public void count(String cause, Problem problem) {
        if (counts.size() >= MAX_CAUSES) {
            counts.clear();
        }
        if (counts.merge(cause, 1, Integer::sum) == RUN) {
            warn(cause, problem);
        }
    }

    /** Warns at once, for a cause that is seldom the row's fault. */
    public void warn(String cause, Problem problem) {
        // What follows the first clause may be the whole row.
        warnings.once(
                "refused: " + cause,
                () ->
                        "the database is refusing rows, which are rejected as refused_by_database: %s. If the table is at fault, mend it, and then run \"millrace rejects PIPELINE --replay\"."
                                .formatted(problem.detail().split("; ", 2)[0]));
    }
}
