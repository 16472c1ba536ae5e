package dev.millrace.schemas.format;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses raw records of any layout for one list of fields. One instance serves one thread. */
public final class Parsers {
    private static final int MAX_KEPT = 1000;

    private final List<Field> fields;
    private final Map<Layout, RecordParser> byLayout = new HashMap<>();
    private Layout lastLayout = Layout.ABSENT;
    private RecordParser lastParser;

    public Parsers(List<Field> fields) {
        this.fields = fields;
        this.lastParser = lastLayout.parser(fields);
    }

    /** As {@link RecordParser#parse}. */
    @CanIgnoreReturnValue
    @SuppressWarnings("ReferenceEquality") // Neighbours nearly always share the instance, which saves hashing a header.
    public @Nullable Problem parse(RawRecord record, @Nullable Object[] values) {
        Layout layout = record.origin().layout();
        if (layout != lastLayout) {
            if (byLayout.size() >= MAX_KEPT) {
                byLayout.clear();
            }
            lastLayout = layout;
            lastParser = byLayout.computeIfAbsent(layout, unused -> layout.parser(fields));
        }
        return lastParser.parse(record.bytes(), values);
    }
}
