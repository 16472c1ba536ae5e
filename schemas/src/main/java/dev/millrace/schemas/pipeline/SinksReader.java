package dev.millrace.schemas.pipeline;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the entries of {@code sinks}, each by its {@link SinkType}. */
final class SinksReader {

    private SinksReader() {}

    static List<SinkSpec> read(Setting setting, String pipeline, List<String> fields) {
        EntryKinds<SinkType> kinds = new EntryKinds<>("sink", SinkType.all(), SinkType::key, SinkType::settings);
        Map<String, SinkSpec> sinks = new LinkedHashMap<>();
        for (Setting item : setting.items()) {
            Section sink = kinds.section(item);
            SinkType type = kinds.of(sink);
            Setting target = sink.require(type.key());
            if (sinks.put(type.key() + " " + target.text(), type.read(sink, target, pipeline, fields)) != null) {
                throw target.error("is listed twice");
            }
        }
        if (sinks.isEmpty()) {
            throw setting.error("needs at least one table or topic");
        }
        return List.copyOf(sinks.values());
    }
}
