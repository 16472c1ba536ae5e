package dev.millrace.formats.json;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Framer;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.InputWindow;
import dev.millrace.formats.LineReader;
import dev.millrace.formats.RecordFormat;
import dev.millrace.formats.RecordParser;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Layout;
import java.io.IOException;
import java.util.List;

/** JSON objects, one after another or in the array that {@code items} names. */
public final class JsonFormat implements RecordFormat {

    @Override
    public List<String> extensions() {
        return List.of("json", "jsonl", "ndjson");
    }

    @Override
    public boolean hasMediaType(String type) {
        return type.contains("json");
    }

    @Override
    public boolean recognizes(String start) {
        return start.stripLeading().startsWith("{") || start.stripLeading().startsWith("[");
    }

    @Override
    public List<String> settings() {
        return List.of("items");
    }

    @Override
    public Framer framer(InputWindow window, String name, Dialect dialect, List<Field> fields, InputWarnings warnings)
            throws IOException {
        return dialect.items().isEmpty()
                ? new JsonFramer(window, name, fields, warnings, true)
                : new ItemsFramer(window, name, dialect.items(), warnings);
    }

    @Override
    public LineReader lineReader(String peer, Dialect dialect, List<Field> fields, InputWarnings warnings) {
        return new JsonLineReader(peer, dialect, fields, warnings);
    }

    @Override
    public boolean reads(Layout layout) {
        return layout.format().equals(Layout.JSON.format());
    }

    @Override
    public RecordParser parser(Layout layout, List<Field> fields) {
        return new JsonRecordParser(fields);
    }
}
