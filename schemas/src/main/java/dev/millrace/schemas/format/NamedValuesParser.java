package dev.millrace.schemas.format;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.BadValue;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads fields from a format whose records are a few named pieces of text. */
final class NamedValuesParser implements RecordParser {
    /** Takes a record apart. It puts in whatever it can read, and returns what is wrong, or null. */
    @FunctionalInterface
    interface Splitter {
        @Nullable
        Problem split(byte[] record, Map<String, String> values);
    }

    private final List<Field> fields;
    private final List<FieldReader> readers;
    private final Splitter splitter;

    NamedValuesParser(List<Field> fields, Splitter splitter) {
        this.fields = fields;
        this.readers = fields.stream().map(FieldReader::new).toList();
        this.splitter = splitter;
    }

    @Override
    public @Nullable Problem parse(byte[] record, @Nullable Object[] values) {
        Map<String, String> texts = new HashMap<>();
        Problem problem = splitter.split(record, texts);
        for (int i = 0; i < fields.size(); i++) {
            String text = texts.get(fields.get(i).from());
            try {
                values[i] =
                        text == null || text.isEmpty() ? null : readers.get(i).fromText(text);
            } catch (BadValue e) {
                problem = problem != null ? problem : e.in(fields.get(i).name());
            }
        }
        return problem != null ? problem : RecordParser.missing(fields, values);
    }
}
