package dev.millrace.schemas.format;

import dev.millrace.schemas.field.Field;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** All that is needed, besides its own bytes, to parse a raw record. */
public sealed interface Layout {
    Layout JSON = new JsonObject();

    RecordParser parser(List<Field> fields);

    /** What is stored of a layout: its format's name, its CSV delimiter or nothing, and its CSV header or nothing. */
    record Stored(String format, String dialect, List<String> header) {
        public Optional<Layout> layout() {
            return Optional.ofNullable(
                    switch (format) {
                        case "json" -> JSON;
                        case "csv" -> dialect.length() == 1 ? new Csv(dialect.charAt(0), header) : null;
                        default -> null;
                    });
        }
    }

    Stored stored();

    record JsonObject() implements Layout {
        @Override
        public RecordParser parser(List<Field> fields) {
            return new JsonRecordParser(fields);
        }

        @Override
        public Stored stored() {
            return new Stored("json", "", List.of());
        }
    }

    record Csv(char delimiter, List<String> header) implements Layout {
        @Override
        public RecordParser parser(List<Field> fields) {
            return new CsvRecordParser(this, fields);
        }

        @Override
        public Stored stored() {
            return new Stored("csv", String.valueOf(delimiter), header);
        }

        /** The column for a field, or -1. An exact heading wins over one that differs in case or spacing. */
        int columnOf(Field field) {
            int exact = header.indexOf(field.from());
            return exact >= 0
                    ? exact
                    : header.stream().map(Csv::normalize).toList().indexOf(normalize(field.from()));
        }

        static String normalize(String heading) {
            String letters = heading.toLowerCase(Locale.ROOT).replaceAll("[\\s_.-]", "");
            return letters.isEmpty() ? heading : letters;
        }
    }
}
