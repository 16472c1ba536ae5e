package dev.millrace.processor.enrich;

import dev.millrace.schemas.Problem;
import org.jspecify.annotations.Nullable;

/** A record that needs its lookups. From {@link Enricher#submit} until {@link #done} only the engine may touch it. */
public abstract class EnrichmentJob {
    /** One bit for each lookup. */
    int started;

    int answered;

    @Nullable
    Problem problem;

    /** The row, whose looked-up columns get filled in. */
    protected abstract @Nullable Object[] values();

    /** Called once, on the engine's thread, for a job that was submitted. */
    protected abstract void done();

    /** Whether nobody wants the result any more. Called on the engine's thread. */
    protected abstract boolean isAbandoned();

    /** Why the record must be rejected, once the job is done. */
    public final @Nullable Problem lookupProblem() {
        return problem;
    }
}
