package dev.millrace.schemas.pipeline;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.field.Field;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The {@code record} block.
 *
 * @param key the field by which order is kept, if any
 */
public record RecordSpec(@Nullable String key, List<Field> fields, ByteSize maxSize) {
    public static final ByteSize MAX_KEY_SIZE = ByteSize.kilobytes(1);

    /** The place of a field in a row, or -1 for none. */
    public int indexOf(@Nullable String field) {
        return fields.stream().map(Field::name).toList().indexOf(requireNonNullElse(field, ""));
    }
}
