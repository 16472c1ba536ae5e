package dev.millrace.cli.infer;

import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.format.RmcSentence;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Writes the pipeline file for a {@link Sample}. What only the user can decide is left in comments. */
public final class Draft {
    private Draft() {}

    public static String of(Path file, Sample sample) {
        String stem = Sample.snakeCase(String.valueOf(file.getFileName())
                .replaceFirst("(\\.[A-Za-z]\\w*)?(\\.gz)?$", "")
                .replaceAll("[^\\p{ASCII}]", ""));
        String name = stem.matches("n[\\d_]*|user|order|table|group|millrace_.*")
                ? "records" + stem.replaceFirst("^n?(?=.)", "_")
                : stem;
        Map<String, FieldType> types = new LinkedHashMap<>();
        StringBuilder fields = new StringBuilder();
        if (sample.isNmea()) {
            RmcSentence.COLUMNS.forEach(column -> types.put(column.name(), column.type()));
            types.forEach((field, type) -> fields.append("    " + field + ": " + type + "\n"));
        }
        for (Guess column : sample.columns()) {
            types.put(column.name, column.type());
            fields.append("    " + scalar(column.name) + ": " + definition(column) + "\n");
        }
        String key = first(types, "(.*_)?id|device", Set.of(FieldType.values()));
        String by = first(types, "seq.*|counter|.*(time|_at).*|ts", Set.of(FieldType.LONG, FieldType.TIMESTAMP));
        return """
                version: 1
                name: %s

                sources:
                  - file: %s%s

                record:
                  # key: %s    # Order is kept for each key.
                  fields:
                %s
                # order:
                #   by: %s
                #   wait: 5s

                sinks:
                  - table: %1$s
                """.formatted(
                        name,
                        scalar(file.toAbsolutePath().normalize().toString()),
                        sample.isNmea()
                                ? "\n    format: nmea"
                                : sample.items().isEmpty() ? "" : "\n    items: " + scalar(sample.items()),
                        key,
                        fields,
                        by);
    }

    private static String first(Map<String, FieldType> types, String names, Set<FieldType> allowed) {
        return types.keySet().stream()
                .filter(name -> name.matches(names) && allowed.contains(types.get(name)))
                .findFirst()
                .orElse("FIELD");
    }

    private static String definition(Guess column) {
        List<String> settings = new ArrayList<>();
        if (!column.from.equals(column.name)) {
            settings.add("from: " + scalar(column.from));
        }
        if (!column.format().isEmpty()) {
            settings.add("format: " + scalar(column.format()));
        }
        String note = column.isAmbiguousDate()
                ? "    # Day or month first? Make it a date or a timestamp, with a format such as d/M/yyyy."
                : "";
        return (settings.isEmpty()
                        ? column.type().toString()
                        : "{type: " + column.type() + ", " + String.join(", ", settings) + "}")
                + note;
    }

    /** Text as YAML reads it back, and with nothing in it that would be taken for a variable. */
    private static String scalar(String text) {
        boolean plain = text.matches("[\\p{L}/_][\\p{L}\\p{N}/_.-]*") && !text.equalsIgnoreCase("null");
        return plain ? text : Json.of(text.replaceAll("\\$\\{[A-Za-z_]\\w*(:-[^}]*)?}", "\\$$0"));
    }
}
