package dev.millrace.schemas.pipeline;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the {@code sinks} block. */
final class SinksReader {
    private enum Nulls {
        WRITE,
        KEEP
    }

    private SinksReader() {}

    static List<SinkSpec> read(Setting setting, String pipeline, List<String> fields) {
        Map<String, SinkSpec> sinks = new LinkedHashMap<>();
        for (Setting item : setting.items()) {
            Section sink = item.section("table", "topic", "upsert", "columns", "nulls");
            String kind = sink.kind("table", "topic");
            Setting target = sink.require(kind);
            if (sinks.put(kind + target.text(), kind.equals("table") ? table(sink, fields) : topic(sink, pipeline))
                    != null) {
                throw target.error("is listed twice");
            }
        }
        if (sinks.isEmpty()) {
            throw setting.error("needs at least one table or topic");
        }
        return List.copyOf(sinks.values());
    }

    private static SinkSpec table(Section sink, List<String> fields) {
        Setting table = sink.require("table");
        List<String> parts = List.of(table.text().split("\\.", -1));
        if (parts.size() > 2) {
            throw table.error("must be a table's name, or schema.table");
        }
        parts.forEach(part -> ColumnsReader.checkIdentifier(part, table));
        String name = parts.get(parts.size() - 1);
        if (name.matches("millrace_(meta|offsets|rejects|gaps|replays|tables)")) {
            throw table.error(name + " is one of Millrace's own tables");
        }
        List<String> columns = sink.get("columns", names -> fieldNames(names, fields), List.of());
        List<String> upsert =
                sink.get("upsert", names -> fieldNames(names, columns.isEmpty() ? fields : columns), List.of());
        Nulls nulls = sink.get("nulls", value -> value.choice(Nulls.class), Nulls.WRITE);
        return new SinkSpec.Table(
                parts.size() == 2 ? parts.get(0) : null, name, columns, upsert, nulls == Nulls.KEEP, table.place());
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

    private static SinkSpec topic(Section sink, String pipeline) {
        sink.forbid("applies only to a table", "upsert", "columns", "nulls");
        return new SinkSpec.Topic(sink.require("topic").topicName(pipeline));
    }
}
