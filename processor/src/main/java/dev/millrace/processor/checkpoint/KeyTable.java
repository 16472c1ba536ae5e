package dev.millrace.processor.checkpoint;

import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What is known of each key: on disk, behind a cache of bounded size.
 *
 * <p>Busy traffic changes thousands of keys between checkpoints, and a store write for each would cost more than the
 * records do. So a checkpoint appends all the changes to a journal, in a write or two. Now and then the journal is
 * folded into one entry for each key. A key stays in the cache for as long as the journal has news of it.
 *
 * <p>Idle keys are deleted by a sweep through the whole table, which starts every quarter of the idle time. Each
 * checkpoint takes it further by more keys than have arrived, so no rate of new keys outruns it.
 */
public final class KeyTable<S extends KeyTable.State> {
    private static final int JOURNAL_PAGE_BYTES = 256 * 1024;
    private static final int MAX_JOURNAL_PAGES = 1000;
    private static final int CHANGES_PER_FOLDED_KEY = 32;
    private static final int SWEEPS_PER_IDLE_TIME = 4;
    private static final int SWEPT_PER_CHECKPOINT = 20_000;
    private static final int SWEPT_PER_CHANGED_KEY = 4;

    /** One key's state. */
    public abstract static class State {
        String key = "";
        long lastSeen;
        int countedWeight;
        boolean changed;
        boolean inJournal;

        /** Whether unfinished records depend on it. */
        protected abstract boolean isBusy();

        /** The bytes of memory that it takes, roughly. */
        protected abstract int weight();

        /** Writes it. Unless {@code whole}, parts that have not changed since the last write may be left out. */
        protected abstract void write(WireWriter out, boolean whole);

        /** Applies what {@link #write} wrote. */
        protected abstract void read(WireReader in);
    }

    private final CheckpointStore store;
    private final Function<String, S> blank;
    private final long idleMillis;
    private final Map<String, S> cache = new HashMap<>();
    private final List<S> changed = new ArrayList<>();
    private final List<S> inJournal = new ArrayList<>();
    private final WireWriter buffer = new WireWriter(256);
    private long weightSinceEviction;
    private long journalPages;
    private long journalChanges;
    private long nextSweepAt;

    /** The key that the sweep has reached, or null between sweeps. */
    private @Nullable String sweptTo;

    /** Opens the table as the last checkpoint left it. A key is forgotten when it has been silent for {@code idle}. */
    public KeyTable(CheckpointStore store, Function<String, S> blank, Duration idle) {
        this.store = store;
        this.blank = blank;
        this.idleMillis = idle.toMillis();
        EntryKind.JOURNAL.forEach(store, (page, in) -> {
            journalPages = page + 1;
            for (Map.Entry<String, byte[]> change : in.readArray(() -> Map.entry(in.readString(), in.readBytes()))) {
                S state = get(change.getKey());
                read(state, change.getValue());
                noteInJournal(state);
            }
        });
    }

    /** A key's state as it was left. */
    public S get(String key) {
        S state = cache.get(key);
        if (state == null) {
            state = create(key);
            byte[] stored = store.get(EntryKind.KEY.key(key));
            if (stored != null) {
                read(state, stored);
            }
        }
        return state;
    }

    /** The state of a key that has a new record, and so is about to change. */
    public S visit(String key, long now) {
        S state = get(key);
        if (isIdle(state, now)) {
            state = create(key);
        }
        state.lastSeen = now;
        touch(state);
        return state;
    }

    private boolean isIdle(S state, long now) {
        return state.lastSeen != 0 && now - state.lastSeen > idleMillis && !state.isBusy();
    }

    public void touch(S state) {
        if (!state.changed) {
            state.changed = true;
            changed.add(state);
        }
    }

    private S create(String key) {
        S state = blank.apply(key);
        state.key = key;
        cache.put(key, state);
        return state;
    }

    /** Saves what has changed, and drops idle keys from the cache if it has grown by more than {@code cacheBytes}. */
    public void checkpoint(long now, long cacheBytes) {
        for (S state : changed) {
            state.changed = false;
            int weight = state.weight();
            weightSinceEviction += weight - state.countedWeight;
            state.countedWeight = weight;
            noteInJournal(state);
        }
        boolean full = weightSinceEviction > cacheBytes;
        if (full
                || journalPages >= MAX_JOURNAL_PAGES
                || journalChanges > (long) CHANGES_PER_FOLDED_KEY * inJournal.size()) {
            fold();
        } else {
            appendToJournal();
        }
        long toSweep = SWEPT_PER_CHECKPOINT + (long) SWEPT_PER_CHANGED_KEY * changed.size();
        changed.clear();
        if (full) {
            cache.values().removeIf(state -> !state.isBusy());
            weightSinceEviction = 0;
        }
        if (sweptTo == null && now >= nextSweepAt) {
            startSweep(now);
        }
        if (sweptTo != null) {
            sweep(sweptTo, toSweep, now);
        }
    }

    /** Whether a sweep is under way, which only further checkpoints will finish. */
    public boolean isSweeping() {
        return sweptTo != null;
    }

    private void noteInJournal(S state) {
        journalChanges++;
        if (!state.inJournal) {
            state.inJournal = true;
            inJournal.add(state);
        }
    }

    private void appendToJournal() {
        WireWriter changes = new WireWriter(1024);
        for (Iterator<S> states = changed.iterator(); states.hasNext(); changes.clear()) {
            int count = 0;
            for (; states.hasNext() && changes.size() < JOURNAL_PAGE_BYTES; count++) {
                S state = states.next();
                changes.writeString(state.key);
                changes.writeBytes(write(state, false));
            }
            WireWriter page = new WireWriter(changes.size() + 16);
            page.writeArray(count, changes);
            store.put(EntryKind.JOURNAL.key(journalPages++), page.toBytes());
        }
    }

    /** A state that replaced an expired one is later in the list, and so overwrites it. */
    private void fold() {
        for (S state : inJournal) {
            store.put(EntryKind.KEY.key(state.key), write(state, true).toBytes());
            state.inJournal = false;
        }
        inJournal.clear();
        journalChanges = 0;
        while (journalPages > 0) {
            store.delete(EntryKind.JOURNAL.key(--journalPages));
        }
    }

    /** The sweep spares cached keys, so the idle ones leave the cache first, and before that the journal. */
    private void startSweep(long now) {
        List<S> idle =
                cache.values().stream().filter(state -> isIdle(state, now)).toList();
        if (idle.stream().anyMatch(state -> state.inJournal)) {
            fold();
        }
        for (S state : idle) {
            cache.remove(state.key);
            weightSinceEviction -= state.countedWeight;
        }
        sweptTo = "";
        nextSweepAt = now + idleMillis / SWEEPS_PER_IDLE_TIME;
    }

    /** Deletes the idle keys among the next so many on disk. */
    private void sweep(String from, long count, long now) {
        List<String> idle = new ArrayList<>();
        long[] left = {count};
        sweptTo = null;
        store.scan(EntryKind.KEY.key(from), EntryKind.KEY.end(), (key, value) -> {
            if (left[0]-- == 0) {
                sweptTo = EntryKind.nameOf(key);
            } else if (now - new WireReader(value).readLong() > idleMillis) {
                idle.add(EntryKind.nameOf(key));
            }
            return sweptTo == null;
        });
        idle.stream()
                .filter(key -> !cache.containsKey(key))
                .map(EntryKind.KEY::key)
                .forEach(store::delete);
    }

    private WireWriter write(S state, boolean whole) {
        buffer.clear();
        buffer.writeLong(state.lastSeen);
        state.write(buffer, whole);
        return buffer;
    }

    private void read(S state, byte[] bytes) {
        WireReader in = new WireReader(bytes);
        state.lastSeen = in.readLong();
        state.read(in);
    }
}
