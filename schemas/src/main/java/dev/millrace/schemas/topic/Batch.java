package dev.millrace.schemas.topic;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.format.RawRecord;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One message of the rows topic: all that came of a stretch of one raw partition.
 *
 * @param received how many records were newly read
 * @param skipped how many were dropped by the filter, or had no value
 */
public record Batch(
        List<Column> columns,
        List<Row> rows,
        List<Reject> rejects,
        List<Gap> gaps,
        long received,
        long skipped,
        RawPosition progress) {

    /** A record to write. It keeps its raw form, in case the database refuses it. */
    public record Row(@Nullable Object[] values, long position, boolean late, RawRecord raw) {}

    public record Reject(
            Stage stage, Problem problem, @Nullable String key, RawRecord raw) {}

    /** Where a record was rejected. */
    public enum Stage {
        PARSE,
        ORDER,
        ENRICH,
        DERIVE,
        SINK;

        public String code() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The present extent of a gap, which replaces any earlier one with this ID. An empty one has been filled. */
    public record Gap(long id, String key, long first, long last) {
        public boolean filled() {
            return first > last;
        }
    }

    /** The first raw offset that is not counted in this batch or an earlier one. */
    public record RawPosition(String topicId, long offset) {}
}
