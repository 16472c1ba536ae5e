package dev.millrace.schemas.field;

import java.util.List;

/** A named, typed part of a row. */
public record Column(String name, FieldType type) {

    /** The place of the column with this name, or -1. */
    public static int indexOf(List<Column> columns, String name) {
        return columns.stream().map(Column::name).toList().indexOf(name);
    }
}
