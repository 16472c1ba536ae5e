package dev.millrace.formats.nmea;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Framer;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.InputWindow;
import dev.millrace.formats.LineFramer;
import dev.millrace.formats.LineReader;
import dev.millrace.formats.NamedValuesParser;
import dev.millrace.formats.RecordFormat;
import dev.millrace.formats.RecordParser;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Layout;
import java.util.List;
import java.util.regex.Pattern;

/** RMC sentences. A layout's dialect is the device that a sentence is from, unless it names another. */
public final class NmeaFormat implements RecordFormat {
    private static final String NAME = "nmea";
    private static final Pattern SENTENCE = Pattern.compile("\\$[A-Z]{2}(RMC|GGA|GSV|GSA|GLL|VTG|TXT),");

    static Layout layoutOf(String device) {
        return new Layout(NAME, device, List.of());
    }

    @Override
    public List<String> extensions() {
        return List.of(NAME);
    }

    @Override
    public boolean recognizes(String start) {
        return SENTENCE.matcher(start).find();
    }

    @Override
    public boolean hasText() {
        return false;
    }

    @Override
    public Framer framer(InputWindow window, String name, Dialect dialect, List<Field> fields, InputWarnings warnings) {
        return new LineFramer(window, NmeaLineReader.ofFile(name));
    }

    @Override
    public LineReader lineReader(String peer, Dialect dialect, List<Field> fields, InputWarnings warnings) {
        return NmeaLineReader.ofConnection(peer);
    }

    @Override
    public boolean reads(Layout layout) {
        return layout.format().equals(NAME);
    }

    @Override
    public RecordParser parser(Layout layout, List<Field> fields) {
        return new NamedValuesParser(fields, (record, values) -> RmcSentence.read(record, layout.dialect(), values));
    }

    @Override
    public boolean canSupply(Layout layout, Field field) {
        return Column.indexOf(RmcSentence.COLUMNS, field.from()) >= 0;
    }
}
