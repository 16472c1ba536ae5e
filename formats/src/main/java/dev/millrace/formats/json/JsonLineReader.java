package dev.millrace.formats.json;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Frame;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.LineReader;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.util.List;
import java.util.function.Consumer;

/** A connection's lines, each of which is a document with any number of records. */
final class JsonLineReader implements LineReader {
    private final Origin origin;
    private final String items;
    private final MultilineDocumentCheck documents;

    JsonLineReader(String peer, Dialect dialect, List<Field> fields, InputWarnings warnings) {
        this.origin = new Origin(peer, Layout.JSON);
        this.items = dialect.items();
        this.documents = new MultilineDocumentCheck(dialect, fields, warnings);
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public void read(byte[] line, long number, Consumer<Frame> out) {
        RawRecord document = new RawRecord(origin, number, line);
        documents.inspect(document);
        // Whoever cut the line has held it to a limit.
        MessageFramer.frames(document, items, new ByteSize(line.length)).forEach(out);
    }
}
