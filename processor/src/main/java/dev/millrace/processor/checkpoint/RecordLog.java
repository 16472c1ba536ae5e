package dev.millrace.processor.checkpoint;

import static java.util.Objects.requireNonNull;

import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.OriginTable;
import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The records that have been read and have no outcome yet.
 *
 * <ul>
 *   <li>A record that finishes between two checkpoints is never written.
 *   <li>Any other is written once, raw, in a chunk. What happens to it later costs a short note on that chunk.
 *   <li>A chunk is deleted with its last record.
 * </ul>
 */
public final class RecordLog {
    private static final int CHUNK_RECORDS = 256;
    private static final int CHUNK_BYTES = 256 * 1024;

    private static final int AS_WRITTEN = 0;
    private static final int FINISHED = 1;
    private static final int MARKED_AGAIN = 2;

    /** One record's place in the log. */
    public static final class Entry {
        private final long arrival;
        private @Nullable RawRecord raw;
        private RecordProgress progress;
        private boolean markedAgain;
        private @Nullable Chunk chunk;

        private Entry(RawRecord raw, long arrival, RecordProgress progress) {
            this.raw = raw;
            this.arrival = arrival;
            this.progress = progress;
        }

        public RawRecord raw() {
            return requireNonNull(raw);
        }

        public long arrival() {
            return arrival;
        }

        public RecordProgress progress() {
            return progress;
        }
    }

    private static final class Chunk {
        final long id;
        final List<@Nullable Entry> entries = new ArrayList<>();
        boolean changed;
        boolean hasNote;

        Chunk(long id) {
            this.id = id;
        }
    }

    private final CheckpointStore store;
    private final List<Entry> unwritten = new ArrayList<>();
    private final List<Chunk> changed = new ArrayList<>();
    private final WireWriter buffer = new WireWriter(1024);
    private long nextChunk;
    private long size;

    public RecordLog(CheckpointStore store) {
        this.store = store;
    }

    public Entry add(RawRecord raw, long arrival, RecordProgress progress) {
        Entry entry = new Entry(raw, arrival, progress);
        unwritten.add(entry);
        size++;
        return entry;
    }

    /** How many records are in it. */
    public long size() {
        return size;
    }

    public void progress(Entry entry, RecordProgress progress) {
        entry.progress = progress;
        entry.markedAgain = entry.chunk != null;
        touch(entry.chunk);
    }

    public void finish(Entry entry) {
        entry.raw = null;
        size--;
        touch(entry.chunk);
    }

    private void touch(@Nullable Chunk chunk) {
        if (chunk != null && !chunk.changed) {
            chunk.changed = true;
            changed.add(chunk);
        }
    }

    public void checkpoint() {
        changed.forEach(this::writeChanges);
        changed.clear();
        unwritten.removeIf(entry -> entry.raw == null);
        for (Iterator<Entry> entries = unwritten.iterator(); entries.hasNext(); ) {
            writeChunk(entries);
        }
        unwritten.clear();
    }

    private void writeChunk(Iterator<Entry> entries) {
        Chunk chunk = new Chunk(nextChunk++);
        OriginTable origins = new OriginTable();
        buffer.clear();
        while (entries.hasNext()
                && chunk.entries.size() < CHUNK_RECORDS
                && buffer.size() + origins.size() < CHUNK_BYTES) {
            Entry entry = entries.next();
            origins.writeRecord(buffer, entry.raw());
            buffer.writeLong(entry.arrival);
            entry.progress.write(buffer);
            entry.chunk = chunk;
            chunk.entries.add(entry);
        }
        WireWriter value = new WireWriter(origins.size() + buffer.size() + 32);
        origins.writeTable(value);
        value.writeArray(chunk.entries.size(), buffer);
        store.put(EntryKind.CHUNK.key(chunk.id), value.toBytes());
    }

    private void writeChanges(Chunk chunk) {
        chunk.changed = false;
        chunk.entries.replaceAll(entry -> entry == null || entry.raw == null ? null : entry);
        if (chunk.entries.stream().allMatch(Objects::isNull)) {
            store.delete(EntryKind.CHUNK.key(chunk.id));
            if (chunk.hasNote) {
                store.delete(EntryKind.CHUNK_CHANGES.key(chunk.id));
            }
            return;
        }
        buffer.clear();
        for (Entry entry : chunk.entries) {
            buffer.writeLong(entry == null ? FINISHED : entry.markedAgain ? MARKED_AGAIN : AS_WRITTEN);
            if (entry != null && entry.markedAgain) {
                entry.progress.write(buffer);
            }
        }
        store.put(EntryKind.CHUNK_CHANGES.key(chunk.id), buffer.toBytes());
        chunk.hasNote = true;
    }

    /** Reads the unfinished records of the last checkpoint. It must be called before anything is added. */
    public List<Entry> restore() {
        List<Entry> unfinished = new ArrayList<>();
        EntryKind.CHUNK.forEach(store, (id, in) -> {
            Chunk chunk = new Chunk(id);
            nextChunk = id + 1;
            byte[] note = store.get(EntryKind.CHUNK_CHANGES.key(id));
            chunk.hasNote = note != null;
            WireReader changes = note == null ? null : new WireReader(note);
            List<Origin> origins = OriginTable.readTable(in);
            for (Entry entry : in.readArray(
                    () -> new Entry(OriginTable.readRecord(in, origins), in.readLong(), RecordProgress.read(in)))) {
                int change = changes == null ? AS_WRITTEN : changes.readInt();
                entry.chunk = chunk;
                if (changes != null && change == MARKED_AGAIN) {
                    entry.progress = RecordProgress.read(changes);
                    entry.markedAgain = true;
                }
                chunk.entries.add(change == FINISHED ? null : entry);
                if (change != FINISHED) {
                    unfinished.add(entry);
                }
            }
        });
        size = unfinished.size();
        return unfinished;
    }
}
