package dev.millrace.processor.flow;

import dev.millrace.processor.checkpoint.CheckpointStore;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.BiPredicate;

/** A store on the heap, which counts what is written to it. */
public final class MemoryStore implements CheckpointStore {
    final NavigableMap<byte[], byte[]> entries = new ConcurrentSkipListMap<>(Arrays::compareUnsigned);
    long bytesWritten;

    @Override
    public byte[] get(byte[] key) {
        return entries.get(key);
    }

    @Override
    public void put(byte[] key, byte[] value) {
        bytesWritten += key.length + value.length;
        entries.put(key, value);
    }

    @Override
    public void delete(byte[] key) {
        bytesWritten += key.length;
        entries.remove(key);
    }

    @Override
    public void scan(byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor) {
        for (Map.Entry<byte[], byte[]> entry :
                entries.subMap(from, true, to, true).entrySet()) {
            if (!visitor.test(entry.getKey(), entry.getValue())) {
                return;
            }
        }
    }

    public MemoryStore copy() {
        MemoryStore copy = new MemoryStore();
        copy.entries.putAll(entries);
        return copy;
    }

    public long count(char kind) {
        return entries.keySet().stream().filter(key -> key[0] == kind).count();
    }
}
