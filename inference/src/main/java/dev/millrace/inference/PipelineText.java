package dev.millrace.inference;

import static java.util.stream.Collectors.joining;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Quote;
import dev.millrace.schemas.field.FieldType;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Writes what was inferred as a pipeline file. What only the user can decide is left in comments.
 *
 * @param largeRecords whether {@code record.max_size} must be raised
 */
record PipelineText(Path file, InferredSource source, List<InferredField> fields, boolean largeRecords) {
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
                notes.stream().map(note -> YamlQuoting.comment(note) + "\n").collect(joining()),
                YamlQuoting.scalar(FieldNames.ofFile(file)),
                YamlQuoting.scalar(file.toAbsolutePath().normalize().toString()),
                indented(sourceSettings()),
                first("(.*_)?id|device", Set.of(FieldType.values())),
                largeRecords ? "  max_size: 4MB    # Some records are over the default.\n" : "",
                indented(fields.stream().map(PipelineText::entry).toList()),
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
            lines.add("encoding: " + YamlQuoting.scalar(dialect.encoding().name()));
        }
        if (!dialect.items().isEmpty()) {
            lines.add("items: " + YamlQuoting.scalar(dialect.items()));
        }
        if (dialect.delimiter() != null) {
            lines.add("delimiter: "
                    + YamlQuoting.scalar(dialect.delimiter().toString().replace("\t", "tab")));
        }
        if (dialect.quote() == Quote.NONE) {
            lines.add("quote: none");
        }
        if (!dialect.header().isEmpty()) {
            lines.add("header: " + YamlQuoting.list(dialect.header()));
        }
        source.notes().stream().map(YamlQuoting::comment).forEach(lines::add);
        return lines;
    }

    private String first(String names, Set<FieldType> allowed) {
        return fields.stream()
                .filter(field -> allowed.contains(field.typing().type()))
                .map(InferredField::name)
                .filter(name -> name.matches(names))
                .findFirst()
                .orElse("FIELD");
    }

    private static String entry(InferredField field) {
        InferredType typing = field.typing();
        List<String> settings = new ArrayList<>();
        if (!field.from().equals(field.name())) {
            settings.add("from: " + YamlQuoting.scalar(field.from()));
        }
        typing.settings().forEach((setting, value) -> settings.add(setting + ": " + YamlQuoting.scalar(value)));
        String definition = settings.isEmpty()
                ? typing.type().toString()
                : "{type: " + typing.type() + ", " + String.join(", ", settings) + "}";
        return YamlQuoting.scalar(field.name()) + ": " + definition
                + (typing.note().isEmpty() ? "" : "    " + YamlQuoting.comment(typing.note()));
    }
}
