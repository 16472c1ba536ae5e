package dev.millrace.schemas.topic;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.TimeFormat;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Collection;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.avro.io.BinaryData;
import org.jspecify.annotations.Nullable;

/** A growing buffer of values in Avro's binary encoding, which all of Millrace's binary formats use. */
public final class WireWriter {
    private static final int SHORT_TEXT = 32;

    private byte[] bytes;
    private int size;

    public WireWriter(int capacity) {
        bytes = new byte[capacity];
    }

    public int size() {
        return size;
    }

    public void clear() {
        size = 0;
    }

    /** Takes back all that was written since it had this size. */
    void truncate(int earlierSize) {
        size = earlierSize;
    }

    public byte[] toBytes() {
        return Arrays.copyOf(bytes, size);
    }

    ByteBuffer view() {
        return ByteBuffer.wrap(bytes, 0, size);
    }

    private void reserve(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(bytes.length * 2, size + more));
        }
    }

    public void writeLong(long value) {
        reserve(10);
        long zigzag = (value << 1) ^ (value >> 63);
        int at = size;
        for (; (zigzag & ~0x7FL) != 0; zigzag >>>= 7) {
            bytes[at++] = (byte) (zigzag | 0x80);
        }
        bytes[at] = (byte) zigzag;
        size = at + 1;
    }

    public void writeBoolean(boolean value) {
        reserve(1);
        size += BinaryData.encodeBoolean(value, bytes, size);
    }

    public void writeBytes(byte[] value) {
        writeLong(value.length);
        append(value, value.length);
    }

    public void writeString(String value) {
        if (value.length() > SHORT_TEXT || !writeAscii(value)) {
            writeBytes(value.getBytes(UTF_8));
        }
    }

    /** Saves short text a copy. Writes nothing if it is not ASCII. */
    private boolean writeAscii(String value) {
        int start = size;
        int length = value.length();
        writeLong(length);
        reserve(length);
        int all = 0;
        for (int i = 0; i < length; i++) {
            char c = value.charAt(i);
            all |= c;
            bytes[size + i] = (byte) c;
        }
        size = all < 0x80 ? size + length : start;
        return all < 0x80;
    }

    public void writeOptionalString(@Nullable String value) {
        writeLong(value == null ? 0 : 1);
        if (value != null) {
            writeString(value);
        }
    }

    /** Writes a field's value, as a union of null and its type. */
    public void writeValue(FieldType type, @Nullable Object value) {
        writeLong(value == null ? 0 : 1);
        if (value == null) {
            return;
        }
        switch (type) {
            case TEXT, JSON, DECIMAL, UUID -> writeString(value.toString());
            case LONG -> writeLong((Long) value);
            case DOUBLE -> {
                reserve(Double.BYTES);
                size += BinaryData.encodeDouble((Double) value, bytes, size);
            }
            case BOOLEAN -> writeBoolean((Boolean) value);
            case TIMESTAMP -> writeLong(TimeFormat.toMicros((Instant) value));
            case DATE -> writeLong(((LocalDate) value).toEpochDay());
        }
    }

    /** Writes an array whose items are already encoded. */
    public void writeArray(int count, WireWriter items) {
        if (count > 0) {
            writeLong(count);
            append(items.bytes, items.size);
        }
        writeLong(0);
    }

    public <T> void writeArray(Collection<T> items, Consumer<T> writing) {
        if (!items.isEmpty()) {
            writeLong(items.size());
            items.forEach(writing);
        }
        writeLong(0);
    }

    /** Writes what another writer holds, as one value of bytes. */
    public void writeBytes(WireWriter other) {
        writeLong(other.size);
        append(other);
    }

    public void append(WireWriter other) {
        append(other.bytes, other.size);
    }

    private void append(byte[] source, int length) {
        reserve(length);
        System.arraycopy(source, 0, bytes, size, length);
        size += length;
    }
}
