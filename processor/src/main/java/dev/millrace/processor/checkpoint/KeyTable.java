package dev.millrace.processor.checkpoint;

import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * What is known of each key: on disk, behind a cache of bounded size.
 *
 * <p>Busy traffic changes thousands of keys between checkpoints, and a store write for each would cost more than the
 * records do. So a checkpoint appends all the changes to a journal, in a write or two. Now and then the journal is
 * folded into one entry for each key. A key stays in the cache for as long as the journal has news of it.
 */
public final class KeyTable<S extends KeyTable.State> {
    private static final int JOURNAL_PAGE_BYTES = 256 * 1024;
    private static final int MAX_JOURNAL_PAGES = 1000;
    private static final int CHANGES_PER_FOLDED_KEY = 32;
    private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(10);
    private static final int SWEEP_KEYS = 5000;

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

    private final Store store;
    private final Function<String, S> blank;
    private final long idleMillis;
    private final Map<String, S> cache = new HashMap<>();
    private final List<S> changed = new ArrayList<>();
    private final List<S> inJournal = new ArrayList<>();
    private final WireWriter buffer = new WireWriter(256);
    private long weightSinceEviction;
    private long journalPages;
    private long journalChanges;
    private String sweptTo = "";
    private long sweptAt;

    /** Opens the table as the last checkpoint left it. A key is forgotten when it has been silent for {@code idle}. */
    public KeyTable(Store store, Function<String, S> blank, Duration idle) {
        this.store = store;
        this.blank = blank;
        this.idleMillis = idle.toMillis();
        Shelf.JOURNAL.forEach(store, (page, in) -> {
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
            byte[] stored = store.get(Shelf.KEY.key(key));
            if (stored != null) {
                read(state, stored);
            }
        }
        return state;
    }

    /** The state of a key that has a new record, and so is about to change. */
    public S visit(String key, long now) {
        S state = get(key);
        if (state.lastSeen != 0 && now - state.lastSeen > idleMillis && !state.isBusy()) {
            state = create(key);
        }
        state.lastSeen = now;
        touch(state);
        return state;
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
        changed.clear();
        if (full) {
            cache.values().removeIf(state -> !state.isBusy());
            weightSinceEviction = 0;
        }
        if (now - sweptAt >= SWEEP_INTERVAL.toMillis()) {
            sweep(now);
        }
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
            store.put(Shelf.JOURNAL.key(journalPages++), page.toBytes());
        }
    }

    /** A state that replaced an expired one is later in the list, and so overwrites it. */
    private void fold() {
        for (S state : inJournal) {
            store.put(Shelf.KEY.key(state.key), write(state, true).toBytes());
            state.inJournal = false;
        }
        inJournal.clear();
        journalChanges = 0;
        while (journalPages > 0) {
            store.delete(Shelf.JOURNAL.key(--journalPages));
        }
    }

    /** Deletes the expired keys among the next few on disk. */
    private void sweep(long now) {
        Map<String, Long> lastSeen = new LinkedHashMap<>();
        store.scan(Shelf.KEY.key(sweptTo), Shelf.KEY.end(), (key, value) -> {
            sweptTo = Shelf.nameOf(key);
            lastSeen.put(sweptTo, new WireReader(value).readLong());
            return lastSeen.size() < SWEEP_KEYS;
        });
        lastSeen.forEach((key, time) -> {
            if (now - time > idleMillis && !cache.containsKey(key)) {
                store.delete(Shelf.KEY.key(key));
            }
        });
        sweptTo = lastSeen.size() < SWEEP_KEYS ? "" : sweptTo;
        sweptAt = now;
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
