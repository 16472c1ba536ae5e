package dev.millrace.schemas.pipeline;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Reads the entries of {@code sources}, each by its {@link SourceType}. */
final class SourcesReader {
    private SourcesReader() {}

    static List<SourceSpec> read(Setting setting, String pipeline, RecordSpec record) {
        EntryKinds<SourceType> kinds =
                new EntryKinds<>("source", SourceType.all(), SourceType::key, SourceType::settings);
        Set<String> seen = new HashSet<>();
        List<SourceSpec> sources = new ArrayList<>();
        for (Setting item : setting.items()) {
            Section section = kinds.section(item);
            SourceType type = kinds.of(section);
            SourceSpec source = type.read(section, section.require(type.key()), pipeline, record);
            source.exclusiveName().ifPresent(name -> {
                if (!seen.add(name)) {
                    throw item.error(name + " is listed twice");
                }
            });
            sources.add(source);
        }
        return List.copyOf(sources);
    }
}
