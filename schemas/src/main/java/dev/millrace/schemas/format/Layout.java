package dev.millrace.schemas.format;

import dev.millrace.schemas.field.Field;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** All that is needed, besides its own bytes, to parse a raw record. */
public sealed interface Layout {
    Layout JSON = new JsonObject();
    Layout FORM = new Form();

    /** A Kafka message that had no value. It is counted as skipped. */
    Layout ABSENT = new Absent();

    RecordParser parser(List<Field> fields);

    Stored stored();

    /** A layout as topics and tables keep it. What {@code dialect} holds depends on the format. */
    record Stored(String format, String dialect, List<String> header) {
        public Optional<Layout> layout() {
            return Optional.ofNullable(
                    switch (format) {
                        case "json" -> JSON;
                        case "form" -> FORM;
                        case "absent" -> ABSENT;
                        case "nmea" -> new Nmea(dialect);
                        case "csv" ->
                            dialect.length() == 2 ? new Csv(dialect.charAt(0), dialect.charAt(1) == ',', header) : null;
                        default -> null;
                    });
        }
    }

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

    record Form() implements Layout {
        @Override
        public RecordParser parser(List<Field> fields) {
            return new NamedValuesParser(fields, FormValues::read);
        }

        @Override
        public Stored stored() {
            return new Stored("form", "", List.of());
        }
    }

    record Absent() implements Layout {
        @Override
        public RecordParser parser(List<Field> fields) {
            return (record, values) -> null;
        }

        @Override
        public Stored stored() {
            return new Stored("absent", "", List.of());
        }
    }

    /** An RMC sentence. It is from this device unless it names another. */
    record Nmea(String device) implements Layout {
        @Override
        public RecordParser parser(List<Field> fields) {
            return new NamedValuesParser(fields, (record, values) -> RmcSentence.read(record, device, values));
        }

        @Override
        public Stored stored() {
            return new Stored("nmea", device, List.of());
        }
    }

    /** A row of a file. With {@code decimalComma} the file has shown that {@code 1,234} is a little over one. */
    record Csv(char delimiter, boolean decimalComma, List<String> header) implements Layout {
        @Override
        public RecordParser parser(List<Field> fields) {
            return new CsvRecordParser(this, fields);
        }

        @Override
        public Stored stored() {
            return new Stored("csv", delimiter + (decimalComma ? "," : "."), header);
        }

        /** The columns that a field could be. An exact heading wins over those that differ in case or spacing. */
        int[] columnsLike(Field field) {
            String wanted = Names.simplify(field.from());
            Predicate<String> fits = header.contains(field.from())
                    ? field.from()::equals
                    : heading -> Names.simplify(heading).equals(wanted);
            return IntStream.range(0, header.size())
                    .filter(column -> fits.test(header.get(column)))
                    .toArray();
        }

        /** The column for a field, or -1. */
        public int columnOf(Field field) {
            return IntStream.of(columnsLike(field)).findFirst().orElse(-1);
        }
    }
}
