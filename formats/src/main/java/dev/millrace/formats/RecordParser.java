package dev.millrace.formats;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Field;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the fields of raw records. It never throws for bad input. One instance serves one thread. */
public interface RecordParser {

    /**
     * Fills the start of {@code values}, in the order of the fields. Whatever can be read is filled in even if the
     * record is bad, so that it can still be placed in its key's sequence.
     *
     * @return the first thing that is wrong with the record, or null
     */
    @Nullable
    Problem parse(byte[] record, @Nullable Object[] values);

    /** Whether the last record named its values, and had some, but none of them was a field's. */
    default boolean foundNoField() {
        return false;
    }

    /** The first few names that the last record had, if {@link #foundNoField}. */
    default List<String> memberNames() {
        return List.of();
    }

    /** Fills in the defaults, and gives the complaint about the first required field that has no value, or null. */
    static @Nullable Problem missing(List<Field> fields, @Nullable Object[] values) {
        Problem problem = null;
        for (int i = 0; i < fields.size(); i++) {
            if (values[i] == null) {
                Field field = fields.get(i);
                values[i] = field.defaultValue();
                if (field.required() && problem == null) {
                    problem = new Problem(Reason.MISSING_FIELD, field.name() + ": a value is required");
                }
            }
        }
        return problem;
    }
}
