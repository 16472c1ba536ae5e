package dev.millrace.schemas.pipeline;

import java.util.List;

/** The {@code table} sink. */
public final class TableSinkType implements SinkType {
    private enum Nulls {
        WRITE,
        KEEP
    }

    @Override
    public String key() {
        return "table";
    }

    @Override
    public List<String> settings() {
        return List.of("upsert", "columns", "nulls");
    }

    @Override
    public SinkSpec read(Section sink, Setting target, String pipeline, List<String> fields) {
        List<String> parts = List.of(target.text().split("\\.", -1));
        if (parts.size() > 2) {
            throw target.error("must be a table's name, or schema.table");
        }
        parts.forEach(part -> ColumnsReader.checkIdentifier(part, target));
        String name = parts.get(parts.size() - 1);
        if (name.matches("millrace_(meta|offsets|rejects|gaps|replays|tables)")) {
            throw target.error(name + " is one of Millrace's own tables");
        }
        List<String> columns = sink.get("columns", names -> fieldNames(names, fields), List.of());
        List<String> upsert =
                sink.get("upsert", names -> fieldNames(names, columns.isEmpty() ? fields : columns), List.of());
        Nulls nulls = sink.get("nulls", value -> value.choice(Nulls.class), Nulls.WRITE);
        return new SinkSpec.Table(
                parts.size() == 2 ? parts.get(0) : null, name, columns, upsert, nulls == Nulls.KEEP, target.location());
    }

    private static List<String> fieldNames(Setting setting, List<String> known) {
        if (setting.items().isEmpty()) {
            throw setting.error("needs at least one field");
        }
        return setting.items().stream()
                .map(name -> name.oneOf(known, "field"))
                .distinct()
                .toList();
    }
}
