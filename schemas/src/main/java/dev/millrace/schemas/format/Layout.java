package dev.millrace.schemas.format;

import dev.millrace.schemas.field.ColumnMark;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.JsonPath;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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
                        case "csv2" -> Csv.ofVersion2(dialect, header);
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

    /**
     * A row of a file.
     *
     * @param decimalComma whether, in a column that has no mark, {@code 1,234} is a little over one
     * @param marks the decimal mark of each column, or none at all
     */
    record Csv(char delimiter, boolean decimalComma, List<String> header, Quote quote, List<ColumnMark> marks)
            implements Layout {
        public Csv(char delimiter, boolean decimalComma, List<String> header) {
            this(delimiter, decimalComma, header, Quote.DOUBLE, List.of());
        }

        Csv withMarks(List<ColumnMark> others) {
            return new Csv(delimiter, decimalComma, header, quote, List.copyOf(others));
        }

        @Override
        public RecordParser parser(List<Field> fields) {
            return new CsvRecordParser(this, fields);
        }

        @Override
        public Stored stored() {
            String dialect = delimiter + (decimalComma ? "," : ".");
            if (quote == Quote.DOUBLE && marks.isEmpty()) {
                return new Stored("csv", dialect, header);
            }
            StringBuilder more = new StringBuilder(quote == Quote.DOUBLE ? "q" : "-");
            marks.forEach(mark -> more.append(mark.code()));
            return new Stored("csv2", dialect + more, header);
        }

        private static @Nullable Csv ofVersion2(String dialect, List<String> header) {
            List<ColumnMark> marks = dialect.chars()
                    .skip(3)
                    .mapToObj(ColumnMark::ofCode)
                    .flatMap(Optional::stream)
                    .toList();
            if (dialect.length() != 3 + marks.size() || !(marks.isEmpty() || marks.size() == header.size())) {
                return null;
            }
            Quote quote = dialect.charAt(2) == 'q' ? Quote.DOUBLE : Quote.NONE;
            return new Csv(dialect.charAt(0), dialect.charAt(1) == ',', header, quote, marks);
        }

        CsvCells cells() {
            return new CsvCells(delimiter, quote);
        }

        int width() {
            return header.size();
        }

        /** The width without the empty headings at the end. */
        int namedWidth() {
            int named = header.size();
            while (named > 1 && header.get(named - 1).isEmpty()) {
                named--;
            }
            return Math.max(1, named);
        }

        /** Whether a row can have this many cells. */
        boolean fits(int count) {
            return count >= namedWidth() && count <= width();
        }

        /** The mark of a field's column, unless the field has its own. */
        ColumnMark markOf(Field field) {
            int column = marks.isEmpty() || !DecimalMarks.applyTo(field) ? -1 : columnOf(field);
            return column < 0 ? ColumnMark.UNSEEN : marks.get(column);
        }

        /** The columns that a field could be. An exact heading wins over those that differ in case or spacing. */
        int[] columnsLike(Field field) {
            String name = header.contains(field.from()) ? field.from() : new JsonPath(field.from()).asName();
            String wanted = Names.simplify(name);
            Predicate<String> fits = header.contains(name)
                    ? name::equals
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
