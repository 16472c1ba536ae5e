package dev.millrace.inference;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field.DecimalMark;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What one column's values have in common. */
final class ColumnEvidence {
    private static final Pattern NAMES_A_THING =
            Pattern.compile("(.*_)?(id|zip|zipcode|postcode|phone|imei|isbn|code)");
    private static final Pattern TRUTH = Pattern.compile("(?i)true|false|yes|no");
    private static final Pattern UUID = Pattern.compile("\\p{XDigit}{8}-(\\p{XDigit}{4}-){3}\\p{XDigit}{12}");

    private final NumberEvidence numbers = new NumberEvidence();
    private final TimeEvidence times;
    private final boolean namesAThing;
    private boolean allTruths = true;
    private boolean allUuids = true;

    /** Without a yes beside it, {@code NO} is as likely to be Norway. */
    private boolean onlyNo = true;

    private @Nullable String last;

    /** The value that made text of a column which had a type until then. */
    private @Nullable String misfit;

    ColumnEvidence(String heading) {
        String name = FieldNames.snakeCase(heading);
        times = new TimeEvidence(name);
        namesAThing = NAMES_A_THING.matcher(name).matches();
    }

    void seeText(String value) {
        see(value.strip(), false);
    }

    void seeJsonNumber(String value) {
        see(value, true);
    }

    private void see(String text, boolean jsonNumber) {
        if (!mayHaveType() || FieldReader.spellsNull(text)) {
            return;
        }
        allTruths = allTruths && TRUTH.matcher(text).matches();
        onlyNo = onlyNo && text.equalsIgnoreCase("no");
        allUuids = allUuids && UUID.matcher(text).matches();
        times.see(text);
        if (!namesAThing) {
            numbers.see(text, jsonNumber);
        }
        misfit = last != null && !mayHaveType() ? text : null;
        last = text;
    }

    private boolean mayHaveType() {
        return allTruths || allUuids || times.isPossible() || (!namesAThing && numbers.isPossible());
    }

    Optional<DecimalMark> provenMark() {
        return numbers.provenMark();
    }

    InferredType typing(DecimalMarkHints hints) {
        if (last == null) {
            return InferredType.of(FieldType.TEXT).noting("The sample has no value to tell the type from.");
        }
        if (onlyNo) {
            return InferredType.of(FieldType.TEXT).noting("If the other value is yes, make it a boolean.");
        }
        if (allTruths || allUuids) {
            return InferredType.of(allTruths ? FieldType.BOOLEAN : FieldType.UUID);
        }
        return times.typing()
                .orElseGet(() -> (namesAThing ? Optional.<InferredType>empty() : numbers.typing(hints))
                        .orElseGet(this::text)
                        .noting(times.advice()));
    }

    private InferredType text() {
        return InferredType.of(FieldType.TEXT)
                .noting(misfit == null ? "" : "Text because of " + Problem.quote(misfit) + ".");
    }
}
