package dev.millrace.schemas.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.RecordSpec;
import org.jspecify.annotations.Nullable;

/** A record's key, as text. */
public final class RecordKey {
    private RecordKey() {}

    /** The key in a parsed record's values, or null if it has none that is usable. */
    public static @Nullable String of(@Nullable Object[] values, int keyIndex) {
        Object value = keyIndex < 0 ? null : values[keyIndex];
        if (value == null) {
            return null;
        }
        String key = FieldType.text(value);
        long limit = RecordSpec.MAX_KEY_SIZE.bytes();
        return key.length() * 3L <= limit || key.getBytes(UTF_8).length <= limit ? key : null;
    }
}
