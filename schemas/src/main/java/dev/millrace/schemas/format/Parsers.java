package dev.millrace.schemas.format;

import static java.util.stream.Collectors.joining;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Field;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses raw records of any layout for one list of fields. One instance serves one thread. */
public final class Parsers {
    private static final int MAX_KEPT = 1000;

    /** Records whose names are their data, such as IDs, would otherwise give a warning each. */
    private static final int MAX_SHAPES_TOLD = 5;

    private final List<Field> fields;
    private final Warnings warnings;
    private final Map<Layout, RecordParser> byLayout = new HashMap<>();
    private final Set<List<String>> shapesTold = new HashSet<>();
    private Layout lastLayout = Layout.ABSENT;
    private RecordParser lastParser;

    /** For records that something else parses too, and warns of. */
    public Parsers(List<Field> fields) {
        this(fields, Warnings.discarding());
    }

    public Parsers(List<Field> fields, Warnings warnings) {
        this.fields = fields.stream().map(field -> field.warningTo(warnings)).toList();
        this.warnings = warnings;
        this.lastParser = lastLayout.parser(this.fields);
    }

    /** As {@link RecordParser#parse}. Whatever a parser throws is that record's problem. */
    @CanIgnoreReturnValue
    public @Nullable Problem parse(RawRecord record, @Nullable Object[] values) {
        try {
            RecordParser parser = parserFor(record.origin().layout());
            Problem problem = parser.parse(record.bytes(), values);
            if (parser.foundNoField() && shapesTold.size() < MAX_SHAPES_TOLD) {
                warnOfShape(record, parser.memberNames());
            }
            return problem;
        } catch (RuntimeException | StackOverflowError e) {
            return new Problem(Reason.MALFORMED, "the record could not be read: " + Problem.oneLine(e.toString()));
        }
    }

    @SuppressWarnings("ReferenceEquality") // Neighbours nearly always share the instance, which saves hashing a header.
    private RecordParser parserFor(Layout layout) {
        if (layout != lastLayout) {
            if (byLayout.size() >= MAX_KEPT) {
                byLayout.clear();
            }
            lastParser = byLayout.computeIfAbsent(layout, unused -> layout.parser(fields));
            lastLayout = layout;
        }
        return lastParser;
    }

    private void warnOfShape(RawRecord record, List<String> names) {
        if (shapesTold.add(names)) {
            String has = names.stream().map(Problem::quote).collect(joining(", "));
            warnings.once(
                    "none of the fields in " + has,
                    () -> record.source() + " has none of the pipeline's fields; it has " + has
                            + ". Set each field's \"from\", or the source's \"items\" if the records are in an array");
        }
    }
}
