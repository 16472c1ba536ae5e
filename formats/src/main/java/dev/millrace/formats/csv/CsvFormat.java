package dev.millrace.formats.csv;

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

/** Delimited text. Its header is stored with each record, in a {@link CsvLayout}. */
public final class CsvFormat implements RecordFormat {

    @Override
    public List<String> extensions() {
        return List.of("csv", "tsv");
    }

    @Override
    public boolean hasMediaType(String type) {
        return !type.contains("json") && (type.contains("csv") || type.contains("tab-separated"));
    }

    @Override
    public List<String> settings() {
        return List.of("delimiter", "quote", "header");
    }

    @Override
    public Framer framer(InputWindow window, String name, Dialect dialect, List<Field> fields, InputWarnings warnings)
            throws IOException {
        return new CsvFramer(window, name, dialect, fields, warnings);
    }

    @Override
    public LineReader lineReader(String peer, Dialect dialect, List<Field> fields, InputWarnings warnings) {
        return new CsvLineReader(peer, dialect, fields, warnings);
    }

    @Override
    public boolean reads(Layout layout) {
        return CsvLayout.of(layout).isPresent();
    }

    @Override
    public RecordParser parser(Layout layout, List<Field> fields) {
        return new CsvRecordParser(CsvLayout.of(layout).orElseThrow(), fields);
    }

    @Override
    public boolean canSupply(Layout layout, Field field) {
        return CsvLayout.of(layout).orElseThrow().columnOf(field) >= 0;
    }
}
