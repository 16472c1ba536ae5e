package dev.millrace.schemas.topic;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.TimeFormat;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads what a {@link WireWriter} wrote. Damaged input gives {@link Damaged}, and never a huge allocation. */
public final class WireReader {
    private final byte[] bytes;
    private final int end;
    private int at;

    /** The bytes are not in the format that was expected. */
    public static final class Damaged extends MillraceException {
        private static final long serialVersionUID = 1;

        public Damaged(String what) {
            super("the data is damaged: " + what);
        }
    }

    public WireReader(byte[] bytes) {
        this(ByteBuffer.wrap(bytes));
    }

    WireReader(ByteBuffer buffer) {
        this.bytes = buffer.array();
        this.at = buffer.arrayOffset() + buffer.position();
        this.end = at + buffer.remaining();
    }

    /** Claims the next bytes, and returns where they start. */
    private int claim(long length) {
        if (length < 0 || length > end - at) {
            throw new Damaged("it ends too soon");
        }
        at += (int) length;
        return at - (int) length;
    }

    public long readLong() {
        long zigzag = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            byte b = bytes[claim(1)];
            zigzag |= (b & 0x7FL) << shift;
            if (b >= 0) {
                return (zigzag >>> 1) ^ -(zigzag & 1);
            }
        }
        throw new Damaged("a number has no end");
    }

    public int readInt() {
        return (int) readLong();
    }

    public boolean readBoolean() {
        return bytes[claim(1)] != 0;
    }

    public byte[] readBytes() {
        int start = claim(readLong());
        return Arrays.copyOfRange(bytes, start, at);
    }

    public String readString() {
        int start = claim(readLong());
        return new String(bytes, start, at - start, UTF_8);
    }

    public @Nullable String readOptionalString() {
        return readLong() == 0 ? null : readString();
    }

    Problem readProblem() {
        String code = readString();
        Reason reason = Stream.of(Reason.values())
                .filter(known -> known.code().equals(code))
                .findFirst()
                .orElseThrow(() -> new Damaged("it has the unknown reason " + Problem.quote(code)));
        return new Problem(reason, readString());
    }

    public @Nullable Object readValue(FieldType type) {
        if (readLong() == 0) {
            return null;
        }
        return switch (type) {
            case TEXT, JSON -> readString();
            case DECIMAL -> new BigDecimal(readString());
            case UUID -> UUID.fromString(readString());
            case LONG -> readLong();
            case DOUBLE -> ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getDouble(claim(Double.BYTES));
            case BOOLEAN -> readBoolean();
            case TIMESTAMP -> TimeFormat.ofMicros(readLong());
            case DATE -> LocalDate.ofEpochDay(readLong());
        };
    }

    public <T> List<T> readArray(Supplier<T> reading) {
        List<T> items = new ArrayList<>();
        for (long count = readLong(); count != 0; count = readLong()) {
            for (long i = 0; i < count; i++) {
                items.add(reading.get());
            }
        }
        return items;
    }
}
