package dev.millrace.schemas.topic;

import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Builds one {@link Batch} after another, each as an Avro container. Rows are encoded as they are added. */
public final class BatchWriter {
    private final FieldType[] types;
    private final AvroContainer container;
    private final OriginTable origins = new OriginTable();
    private final WireWriter rows = new WireWriter(1024);
    private final WireWriter rejects = new WireWriter(256);
    private final Map<Long, Batch.Gap> gaps = new LinkedHashMap<>();
    private final List<Long> skippedReplays = new ArrayList<>();
    private int rowCount;
    private int rejectCount;
    private int gapBytes;

    private long skipped;

    public BatchWriter(List<Column> columns) {
        this.types = columns.stream().map(Column::type).toArray(FieldType[]::new);
        this.container = AvroContainer.of(columns);
    }

    public void skip(long replayOf) {
        if (replayOf == 0) {
            skipped++;
        } else {
            skippedReplays.add(replayOf);
        }
    }

    /** Adds a row. If one of its values cannot be encoded, this throws and the batch is as it was. */
    public void add(Batch.Row row) {
        int before = rows.size();
        try {
            for (int i = 0; i < types.length; i++) {
                rows.writeValue(types[i], row.values()[i]);
            }
        } catch (RuntimeException e) {
            rows.truncate(before);
            throw e;
        }
        rows.writeLong(row.position());
        rows.writeBoolean(row.late());
        origins.writeRecord(rows, row.raw());
        rowCount++;
    }

    public void add(Batch.Reject reject) {
        rejects.writeString(reject.stage().code());
        rejects.writeString(reject.problem().reason().code());
        rejects.writeString(reject.problem().detail());
        rejects.writeOptionalString(reject.key());
        origins.writeRecord(rejects, reject.raw());
        rejectCount++;
    }

    public void add(Batch.Gap gap) {
        if (gaps.put(gap.id(), gap) == null) {
            gapBytes += 32 + 3 * gap.key().length();
        }
    }

    public boolean isEmpty() {
        return size() == 0 && skipped == 0;
    }

    /** Roughly the bytes that the message would have now. */
    public int size() {
        return origins.size() + rows.size() + rejects.size() + gapBytes + Long.BYTES * skippedReplays.size();
    }

    /** Returns the message, and starts the next. */
    public byte[] finish(Batch.Progress progress) {
        WireWriter datum = new WireWriter(size() + 256);
        origins.writeTable(datum);
        datum.writeArray(rowCount, rows);
        datum.writeArray(rejectCount, rejects);
        datum.writeArray(gaps.values(), gap -> {
            datum.writeLong(gap.id());
            datum.writeString(gap.key());
            datum.writeLong(gap.first());
            datum.writeLong(gap.last());
        });

        datum.writeArray(skippedReplays, datum::writeLong);
        datum.writeLong(skipped);
        datum.writeString(progress.topicId());
        datum.writeLong(progress.offset());
        datum.writeLong(progress.pending());
        datum.writeLong(progress.replaying());
        datum.writeLong(progress.arrival());
        datum.writeLong(progress.unfinished());
        datum.writeLong(progress.link().number());
        datum.writeLong(progress.link().previous());
        datum.writeLong(progress.link().from());

        rows.clear();
        rejects.clear();
        gaps.clear();
        skippedReplays.clear();
        rowCount = 0;
        rejectCount = 0;
        gapBytes = 0;

        skipped = 0;
        return container.wrap(datum);
    }
}
