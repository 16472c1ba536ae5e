package dev.millrace.schemas.topic;

import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.record.Origin;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads a message of the rows topic, with whatever columns it was written. */
public final class BatchReader {
    private BatchReader() {}

    public static Batch read(byte[] message) {
        try {
            AvroContainer.Contents contents = AvroContainer.unwrap(message);
            return read(contents.datum(), contents.columns(), contents.version());
        } catch (IllegalArgumentException e) {
            throw new WireReader.Damaged("it is not a batch that Millrace wrote");
        }
    }

    private static Batch read(WireReader in, List<Column> columns, int version) {
        FieldType[] types = columns.stream().map(Column::type).toArray(FieldType[]::new);
        List<Origin> origins = OriginTable.readTable(in);
        return new Batch(
                columns,
                in.readArray(() -> row(in, types, origins)),
                in.readArray(() -> reject(in, origins)),
                in.readArray(() -> new Batch.Gap(in.readLong(), in.readString(), in.readLong(), in.readLong())),
                in.readArray(in::readLong),
                in.readLong(),
                progress(in, version));
    }

    private static Batch.Progress progress(WireReader in, int version) {
        String topicId = in.readString();
        long offset = in.readLong();
        long pending = in.readLong();
        long replaying = in.readLong();
        long arrival = in.readLong();
        return version == 1
                ? new Batch.Progress(
                        topicId,
                        offset,
                        pending,
                        replaying,
                        0,
                        arrival,
                        new Batch.Link(Batch.Link.UNNUMBERED, Batch.Link.UNNUMBERED, 0))
                : new Batch.Progress(
                        topicId,
                        offset,
                        pending,
                        replaying,
                        in.readLong(),
                        arrival,
                        new Batch.Link(in.readLong(), in.readLong(), in.readLong()));
    }

    private static Batch.Row row(WireReader in, FieldType[] types, List<Origin> origins) {
        @Nullable Object[] values = new Object[types.length];
        for (int i = 0; i < types.length; i++) {
            values[i] = in.readValue(types[i]);
        }
        return new Batch.Row(values, in.readLong(), in.readBoolean(), OriginTable.readRecord(in, origins));
    }

    private static Batch.Reject reject(WireReader in, List<Origin> origins) {
        return new Batch.Reject(
                Batch.Stage.valueOf(in.readString().toUpperCase(Locale.ROOT)),
                in.readProblem(),
                in.readOptionalString(),
                OriginTable.readRecord(in, origins));
    }
}
