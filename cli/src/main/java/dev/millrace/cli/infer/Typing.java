package dev.millrace.cli.infer;

import dev.millrace.schemas.field.FieldType;
import java.util.Map;

/**
 * How a column is to be read.
 *
 * @param settings what the type needs, such as a {@code format}
 * @param note what was guessed, or empty
 */
record Typing(FieldType type, Map<String, String> settings, String note) {
    static Typing of(FieldType type) {
        return new Typing(type, Map.of(), "");
    }

    static Typing of(FieldType type, String setting, String value) {
        return new Typing(type, Map.of(setting, value), "");
    }

    Typing noting(String more) {
        return new Typing(type, settings, (note + " " + more).strip());
    }
}
