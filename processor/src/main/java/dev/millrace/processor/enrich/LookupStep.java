package dev.millrace.processor.enrich;

import dev.millrace.api.Key;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One lookup's place in the row and among the others.
 *
 * @param needs the bits of the lookups that fill its key
 * @param defaults the values of its fields for a key that is not found
 */
record LookupStep(
        LookupSpec spec,
        int bit,
        int needs,
        int[] keyColumns,
        int firstColumn,
        @Nullable Object[] defaults) {
    static LookupStep of(Pipeline pipeline, int index) {
        List<Column> columns = pipeline.columns();
        LookupSpec spec = pipeline.lookups().get(index);
        int needs = 0;
        for (int i = 0; i < index; i++) {
            if (pipeline.lookups().get(i).fields().stream().map(Field::column).anyMatch(spec.key()::contains)) {
                needs |= 1 << i;
            }
        }
        return new LookupStep(
                spec,
                1 << index,
                needs,
                spec.key().stream().mapToInt(columns::indexOf).toArray(),
                columns.indexOf(spec.fields().get(0).column()),
                spec.fields().stream().map(Field::defaultValue).toArray());
    }

    boolean isDue(EnrichmentJob job) {
        return (job.started & bit) == 0 && (job.answered & needs) == needs && job.problem == null;
    }

    @Nullable
    Key keyOf(@Nullable Object[] row) {
        return LookupKeys.of(row, keyColumns);
    }

    void fill(@Nullable Object[] row, @Nullable Object[] values) {
        System.arraycopy(values, 0, row, firstColumn, values.length);
    }

    void apply(EnrichmentJob job, @Nullable Key key, LookupAnswer answer) {
        job.started |= bit;
        job.answered |= bit;
        if (answer instanceof LookupAnswer.Found found) {
            fill(job.values(), found.values());
        } else if (answer instanceof LookupAnswer.Failed failed) {
            job.problem = new Problem(Reason.LOOKUP_FAILED, describe(key) + ": " + failed.why());
        } else if (spec.missing() == LookupSpec.Missing.REJECT) {
            String detail = answer instanceof LookupAnswer.Unrecognized result ? ": " + result.detail() : "";
            job.problem = new Problem(Reason.LOOKUP_MISSING, describe(key) + " was not found" + detail);
        } else {
            fill(job.values(), defaults);
        }
    }

    private String describe(@Nullable Key key) {
        return spec.name() + ": " + (key == null ? "a null key" : "the key " + LookupKeys.quote(key));
    }
}
