package dev.millrace.inference;

import dev.millrace.formats.csv.CsvLayout;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.record.RawRecord;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Gives a field for each column that a heading names. */
final class CsvFieldCollector implements FieldCollector {
    private final List<String> header;
    private final char delimiter;
    private final Map<String, ColumnEvidence> columns = new LinkedHashMap<>();

    /** The columns that have had a value, and have no field. */
    private final BitSet unread = new BitSet();

    CsvFieldCollector(List<String> header, char delimiter) {
        this.header = header;
        this.delimiter = delimiter;
        usable(header).forEach(heading -> columns.put(heading, new ColumnEvidence(heading)));
    }

    /** The headings by which a field can name one column. */
    static List<String> usable(List<String> header) {
        return header.stream()
                .filter(heading -> !heading.isEmpty() && Collections.frequency(header, heading) == 1)
                .limit(MAX_FIELDS)
                .toList();
    }

    @Override
    public List<Field> headings() {
        return columns.keySet().stream()
                .map(heading -> Field.of(heading, FieldType.TEXT))
                .toList();
    }

    @Override
    public void see(RawRecord record) {
        CsvLayout layout = CsvLayout.of(record.origin().layout()).orElseThrow();
        CsvRow row = new CsvRow(record.line(), "", layout.texts(record.bytes()));
        if (!row.fits(new CsvRow(0, "", layout.header()))) {
            return;
        }
        for (int i = 0; i < row.filledWidth(); i++) {
            ColumnEvidence column = columns.get(layout.header().get(i));
            if (column != null) {
                column.seeText(row.cell(i));
            } else if (!row.cell(i).isEmpty()) {
                unread.set(i);
            }
        }
    }

    @Override
    public List<InferredField> fields() {
        DecimalMarkHints hints = DecimalMarkHints.of(columns.values(), delimiter == ';');
        FieldNames names = new FieldNames();
        List<InferredField> fields = new ArrayList<>();
        columns.forEach((heading, column) ->
                fields.add(new InferredField(names.nameFor(heading), heading, column.typing(hints))));
        return fields;
    }

    @Override
    public List<String> omissions() {
        List<String> notes = new ArrayList<>();
        unread.stream()
                .filter(column -> column < header.size())
                .mapToObj(
                        column -> "Column " + (column + 1) + " " + whyUnread(header.get(column)) + ", and is left out.")
                .forEach(notes::add);
        if (!notes.isEmpty() && columns.size() < MAX_FIELDS) {
            notes.add("To read every column, mend the file's header, or name them all with header: [a, b, ...],");
            notes.add("which makes a record of the file's own header.");
        }
        return notes;
    }

    private String whyUnread(String heading) {
        if (heading.isEmpty()) {
            return "has no heading";
        }
        return Collections.frequency(header, heading) > 1
                ? "has the same heading as another, " + Problem.quote(heading)
                : "is beyond the " + MAX_FIELDS + " fields that a pipeline may have";
    }
}
