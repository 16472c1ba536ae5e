package dev.millrace.inference;

import dev.millrace.schemas.field.FieldType;
import java.util.Map;

/**
 * How a column is to be read.
 *
 * @param settings what the type needs, such as a {@code format}
 * @param note what was guessed, or empty
 */
record InferredType(FieldType type, Map<String, String> settings, String note) {
    static InferredType of(FieldType type) {
        return new InferredType(type, Map.of(), "");
    }

    static InferredType of(FieldType type, String setting, String value) {
        return new InferredType(type, Map.of(setting, value), "");
    }

    InferredType noting(String more) {
        return new InferredType(type, settings, (note + " " + more).strip());
    }
}
