package dev.millrace.schemas.format;

import dev.millrace.schemas.field.Field;
import java.util.List;
import java.util.Locale;

/** All that is needed, besides its own bytes, to parse a raw record. */
public sealed interface Layout {
    Layout JSON = new JsonObject();

    RecordParser parser(List<Field> fields);

    record JsonObject() implements Layout {
        @Override
        public RecordParser parser(List<Field> fields) {
            return new JsonRecordParser(fields);
        }
    }

    record Csv(char delimiter, List<String> header) implements Layout {
        @Override
        public RecordParser parser(List<Field> fields) {
            return new CsvRecordParser(this, fields);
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
