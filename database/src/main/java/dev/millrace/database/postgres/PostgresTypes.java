package dev.millrace.database.postgres;

import dev.millrace.schemas.field.FieldType;
import java.util.UUID;

/** The PostgreSQL type that holds each type of field. */
final class PostgresTypes {
    private PostgresTypes() {}

    /** Text as an element of an array literal. */
    static String arrayElement(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    static String nameOf(FieldType type) {
        return switch (type) {
            case TEXT -> "text";
            case LONG -> "bigint";
            case DOUBLE -> "double precision";
            case DECIMAL -> "numeric";
            case BOOLEAN -> "boolean";
            case TIMESTAMP -> "timestamptz";
            case DATE -> "date";
            case UUID -> "uuid";
            case JSON -> "jsonb";
        };
    }
}
