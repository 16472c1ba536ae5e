package dev.millrace.cli.infer;

import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.format.Dialect;
import dev.millrace.schemas.format.Quote;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Writes a draft as a pipeline file. What only the user can decide is left in comments.
 *
 * @param largeRecords whether {@code record.max_size} must be raised
 */
record DraftText(Path file, SourceDraft source, List<DraftField> fields, boolean largeRecords) {
    String withHeading(List<String> notes) {
        return """
                %sversion: 1
                name: %s

                sources:
                  - file: %s
                %s
                record:
                  # key: %s    # Order is kept for each key.
                %s  fields:
                %s
                # order:
                #   by: %s
                #   wait: 5s

                sinks:
                  - table: %2$s
                """.formatted(
                        notes.stream().map(note -> Yaml.comment(note) + "\n").collect(joining()),
                        Yaml.scalar(FieldNames.ofFile(file)),
                        Yaml.scalar(file.toAbsolutePath().normalize().toString()),
                        indented(sourceSettings()),
                        first("(.*_)?id|device", Set.of(FieldType.values())),
                        largeRecords ? "  max_size: 4MB    # Some records are over the default.\n" : "",
                        indented(fields.stream().map(DraftText::entry).toList()),
                        first("seq.*|counter|.*(time|_at).*|ts", Set.of(FieldType.LONG, FieldType.TIMESTAMP)));
    }

    private static String indented(List<String> lines) {
        return lines.stream().map(line -> "    " + line + "\n").collect(joining());
    }

    private List<String> sourceSettings() {
        Dialect dialect = source.dialect();
        List<String> lines = new ArrayList<>();
        if (dialect.format() != null) {
            lines.add("format: " + dialect.format().name().toLowerCase(Locale.ROOT));
        }
        if (dialect.encoding() != null) {
            lines.add("encoding: " + Yaml.scalar(dialect.encoding().name()));
        }
        if (!dialect.items().isEmpty()) {
            lines.add("items: " + Yaml.scalar(dialect.items()));
        }
        if (dialect.delimiter() != null) {
            lines.add("delimiter: " + Yaml.scalar(dialect.delimiter().toString().replace("\t", "tab")));
        }
        if (dialect.quote() == Quote.NONE) {
            lines.add("quote: none");
        }
        if (!dialect.header().isEmpty()) {
            lines.add("header: " + Yaml.list(dialect.header()));
        }
        source.notes().stream().map(Yaml::comment).forEach(lines::add);
        return lines;
    }

    private String first(String names, Set<FieldType> allowed) {
        return fields.stream()
                .filter(field -> allowed.contains(field.typing().type()))
                .map(DraftField::name)
                .filter(name -> name.matches(names))
                .findFirst()
                .orElse("FIELD");
    }

    private static String entry(DraftField field) {
        Typing typing = field.typing();
        List<String> settings = new ArrayList<>();
        if (!field.from().equals(field.name())) {
            settings.add("from: " + Yaml.scalar(field.from()));
        }
        typing.settings().forEach((setting, value) -> settings.add(setting + ": " + Yaml.scalar(value)));
        String definition = settings.isEmpty()
                ? typing.type().toString()
                : "{type: " + typing.type() + ", " + String.join(", ", settings) + "}";
        return Yaml.scalar(field.name()) + ": " + definition
                + (typing.note().isEmpty() ? "" : "    " + Yaml.comment(typing.note()));
    }
}
