package dev.millrace.formats;

import static java.util.stream.Collectors.joining;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses raw records of any layout for one list of fields. One instance serves one thread. */
public final class RecordParsers {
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
    public RecordParsers(List<Field> fields) {
        this(fields, Warnings.discarding());
    }

    public RecordParsers(List<Field> fields, Warnings warnings) {
        this.fields = fields.stream().map(field -> field.warningTo(warnings)).toList();
        this.warnings = warnings;
        this.lastParser = parserOf(lastLayout, this.fields);
    }

    /** A parser of its own for one layout. */
    public static RecordParser parserOf(Layout layout, List<Field> fields) {
        if (layout.isAbsent()) {
            return (record, values) -> null;
        }
        return Format.of(layout)
                .orElseThrow(() -> new MillraceException(
                        "a record has the unknown format " + Problem.quote(layout.format()) + ": upgrade Millrace"))
                .parser(layout, fields);
    }

    /** A warning about the fields that no record from an origin can have. */
    public static Optional<String> absentFields(Origin origin, List<Field> fields) {
        return Format.of(origin.layout())
                .map(format -> fields.stream()
                        .filter(field -> field.defaultValue() == null && !format.canSupply(origin.layout(), field))
                        .map(field -> Problem.quote(field.from()))
                        .collect(joining(", ")))
                .filter(absent -> !absent.isEmpty())
                .map(absent -> origin.name() + " has no " + absent + ", which will be null");
    }

    /**
     * As {@link RecordParser#parse}. Whatever a parser throws is that record's problem.
     *
     * @throws MillraceException if the record is in a format of a later release
     */
    @CanIgnoreReturnValue
    public @Nullable Problem parse(RawRecord record, @Nullable Object[] values) {
        RecordParser parser = parserFor(record.origin().layout());
        try {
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
            lastParser = byLayout.computeIfAbsent(layout, unused -> parserOf(layout, fields));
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
