package dev.millrace.cli;

import dev.millrace.processor.expression.Expressions;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.record.RecordKey;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies the {@code filter} and {@code derive} that need no lookup to records, in the order that they are given. */
final class DerivedPreview {
    private static final int MAX_KEYS = 250_000;

    private final Expressions expressions;
    private final List<Column> columns;
    private final int[] indexes;
    private final int width;
    private final int keyIndex;
    private final Map<String, @Nullable Object[]> previous = new HashMap<>();

    /** Warns of whatever will differ from a run. */
    DerivedPreview(Pipeline pipeline, Expressions all, Warnings warnings) {
        expressions = all.withoutLookups();
        columns = Stream.concat(
                        pipeline.record().fields().stream().map(Field::column), expressions.derivedColumns().stream())
                .toList();
        indexes = columns.stream().mapToInt(pipeline.columns()::indexOf).toArray();
        width = pipeline.columns().size();
        keyIndex = pipeline.record().indexOf(pipeline.record().key());
        all.settings().stream()
                .filter(setting -> !expressions.settings().contains(setting))
                .forEach(setting -> warnings.once(setting + " needs a lookup, so it is not applied"));
        if (expressions.usesPrev() && pipeline.order() != null) {
            warnings.once("order is not applied, so prev is the key's previous row in the input");
        }
    }

    /** The record's fields, and then the derived ones that can be filled. */
    List<Column> columns() {
        return columns;
    }

    /** The values of the {@link #columns} for a record's fields, or null if the filter skips it. */
    @Nullable
    Object @Nullable [] apply(@Nullable Object[] fields) throws Expressions.Failure {
        @Nullable Object[] row = Arrays.copyOf(fields, width);
        String key = expressions.usesPrev() ? RecordKey.of(row, keyIndex) : null;
        @Nullable Object[] prev = key == null ? null : previous.get(key);
        if (!expressions.keeps(row, prev)) {
            return null;
        }
        expressions.derive(row, prev);
        if (key != null) {
            previous.put(key, expressions.remember(row));
            if (previous.size() > MAX_KEYS) {
                throw new MillraceException(
                        "--derive keeps prev for at most " + MAX_KEYS + " keys; preview a smaller part of the input");
            }
        }
        return Arrays.stream(indexes).mapToObj(index -> row[index]).toArray();
    }
}
