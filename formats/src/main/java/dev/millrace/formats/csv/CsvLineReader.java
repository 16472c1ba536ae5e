package dev.millrace.formats.csv;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Frame;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.LineReader;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A connection's rows. The first is their header, unless the source gives one. */
final class CsvLineReader implements LineReader {
    private final Dialect dialect;
    private final List<Field> fields;
    private final InputWarnings warnings;
    private CsvLayout layout;
    private Origin origin;
    private boolean awaitsHeader;
    private @Nullable DecimalMarks marks;

    CsvLineReader(String peer, Dialect dialect, List<Field> fields, InputWarnings warnings) {
        this.dialect = dialect;
        this.fields = fields;
        this.warnings = warnings;
        this.layout = CsvHeader.layout(dialect.header(), requireNonNullElse(dialect.delimiter(), ','), dialect.quote());
        this.origin = new Origin(peer, layout.stored());
        this.awaitsHeader = dialect.header().isEmpty();
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public void read(byte[] line, long number, Consumer<Frame> out) {
        if (awaitsHeader) {
            awaitsHeader = false;
            CsvLayout header = CsvHeader.bestReading(line, dialect, fields);
            CsvHeader.check(header, origin.name(), fields);
            layout = header;
            origin = new Origin(origin.name(), header.stored());
            return;
        }
        if (marks == null) {
            marks = new DecimalMarks(origin.name(), layout, fields, DecimalMarks.Lookahead.NONE, warnings);
        }
        out.accept(new Frame(new RawRecord(marks.originOf(line), number, line)));
    }
}
