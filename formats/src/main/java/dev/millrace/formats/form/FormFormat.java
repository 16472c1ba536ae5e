package dev.millrace.formats.form;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Frame;
import dev.millrace.formats.Framer;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.InputWindow;
import dev.millrace.formats.LineFramer;
import dev.millrace.formats.LineReader;
import dev.millrace.formats.NamedValuesParser;
import dev.millrace.formats.RecordFormat;
import dev.millrace.formats.RecordParser;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.util.List;
import java.util.function.Consumer;

/** Query parameters, a record a line. Clients send the form's media type by default, so that implies nothing. */
public final class FormFormat implements RecordFormat {
    public static final Layout LAYOUT = new Layout("form");

    private record WholeLines(Origin origin) implements LineReader {
        @Override
        public void read(byte[] line, long number, Consumer<Frame> out) {
            out.accept(new Frame(new RawRecord(origin, number, line)));
        }
    }

    @Override
    public Framer framer(InputWindow window, String name, Dialect dialect, List<Field> fields, InputWarnings warnings) {
        return new LineFramer(window, lineReader(name, dialect, fields, warnings));
    }

    @Override
    public LineReader lineReader(String peer, Dialect dialect, List<Field> fields, InputWarnings warnings) {
        return new WholeLines(new Origin(peer, LAYOUT));
    }

    @Override
    public boolean reads(Layout layout) {
        return layout.format().equals(LAYOUT.format());
    }

    @Override
    public RecordParser parser(Layout layout, List<Field> fields) {
        return new NamedValuesParser(fields, FormValues::read);
    }
}
