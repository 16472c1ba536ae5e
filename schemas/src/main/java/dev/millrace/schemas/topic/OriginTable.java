package dev.millrace.schemas.topic;

import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Encodes raw records that share a few origins: each origin once, and each record with its origin's number. */
public final class OriginTable {
    private final Map<Origin, Integer> numbers = new LinkedHashMap<>();
    private @Nullable Origin last;
    private int lastNumber;
    private int size;

    @SuppressWarnings("ReferenceEquality") // Neighbours nearly always share the instance, which saves hashing a header.
    public void writeRecord(WireWriter out, RawRecord record) {
        if (record.origin() != last) {
            last = record.origin();
            lastNumber = numbers.computeIfAbsent(last, this::add);
        }
        out.writeLong(lastNumber);
        out.writeLong(record.line());
        out.writeBytes(record.bytes());
        out.writeLong(record.replayOf());
    }

    private int add(Origin origin) {
        WireWriter measure = new WireWriter(256);
        writeOrigin(measure, origin);
        size += measure.size();
        return numbers.size();
    }

    /** The bytes that {@link #writeTable} will take. */
    public int size() {
        return size;
    }

    /** Writes the origins of the records so far, which a reader needs first, and starts afresh. */
    public void writeTable(WireWriter out) {
        out.writeArray(numbers.keySet(), origin -> writeOrigin(out, origin));
        numbers.clear();
        last = null;
        size = 0;
    }

    private static void writeOrigin(WireWriter out, Origin origin) {
        out.writeString(origin.name());
        Layout layout = origin.layout();
        out.writeString(layout.format());
        out.writeString(layout.dialect());
        out.writeArray(layout.header(), out::writeString);
    }

    public static List<Origin> readTable(WireReader in) {
        return in.readArray(() -> new Origin(in.readString(), readLayout(in)));
    }

    private static Layout readLayout(WireReader in) {
        return new Layout(in.readString(), in.readString(), in.readArray(in::readString));
    }

    public static RawRecord readRecord(WireReader in, List<Origin> table) {
        int number = in.readInt();
        if (number < 0 || number >= table.size()) {
            throw new WireReader.Damaged("a record has no origin");
        }
        return new RawRecord(table.get(number), in.readLong(), in.readBytes(), in.readLong());
    }
}
