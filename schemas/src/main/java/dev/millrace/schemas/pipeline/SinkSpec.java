package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.field.Column;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An entry of {@code sinks}, as its {@link SinkType} has read it. The two here concern more than one service. */
public interface SinkSpec {

    /**
     * A database table.
     *
     * @param columns the fields to write; empty for all
     * @param upsert the fields that identify a row; empty to append
     * @param keepsNulls whether a null leaves the stored value, or in a new row the column's default
     */
    record Table(
            @Nullable String schema,
            String name,
            List<String> columns,
            List<String> upsert,
            boolean keepsNulls,
            Location location)
            implements SinkSpec {
        public boolean takes(Column column) {
            return columns.isEmpty() || columns.contains(column.name());
        }

        @Override
        public String toString() {
            return schema == null ? name : schema + "." + name;
        }
    }

    record Topic(String name) implements SinkSpec {}
}
