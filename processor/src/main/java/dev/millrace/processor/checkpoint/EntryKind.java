package dev.millrace.processor.checkpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.topic.WireReader;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;

/** The kinds of entry in a {@link CheckpointStore}, told apart by their keys' first byte. See docs/formats.md. */
enum EntryKind {
    SUMMARY('a'),
    CHUNK('c'),
    CHUNK_CHANGES('d'),
    JOURNAL('j'),
    KEY('k');

    private final byte prefix;

    EntryKind(char prefix) {
        this.prefix = (byte) prefix;
    }

    byte[] key(long number) {
        return ByteBuffer.allocate(1 + Long.BYTES).put(prefix).putLong(number).array();
    }

    byte[] key(String name) {
        byte[] text = name.getBytes(UTF_8);
        return ByteBuffer.allocate(1 + text.length).put(prefix).put(text).array();
    }

    static String nameOf(byte[] key) {
        return new String(key, 1, key.length - 1, UTF_8);
    }

    /** A key beyond all those of this kind, and before those of the next. */
    byte[] end() {
        return new byte[] {prefix, (byte) 0xFF};
    }

    /** Visits the numbered entries of this kind, in order. */
    void forEach(CheckpointStore store, BiConsumer<Long, WireReader> visitor) {
        store.scan(key(0), end(), (key, value) -> {
            visitor.accept(ByteBuffer.wrap(key).getLong(1), new WireReader(value));
            return true;
        });
    }
}
