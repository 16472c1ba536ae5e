package dev.millrace.formats;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Searches that every record goes through. They look at eight bytes at a time. */
public final class ByteSearch {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long ONES = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;

    private ByteSearch() {}

    /** The first index in a range that has this ASCII character, or -1. */
    public static int indexOf(byte[] bytes, int from, int to, char wanted) {
        return indexOfAny(bytes, from, to, wanted, wanted, wanted);
    }

    /** The first index in a range that has one of these ASCII characters, or -1. */
    public static int indexOfAny(byte[] bytes, int from, int to, char a, char b, char c) {
        int i = from;
        for (; i + Long.BYTES <= to; i += Long.BYTES) {
            long word = (long) WORDS.get(bytes, i);
            long found = matches(word, a) | matches(word, b) | matches(word, c);
            if (found != 0) {
                return i + Long.numberOfTrailingZeros(found) / Byte.SIZE;
            }
        }
        for (; i < to; i++) {
            if (bytes[i] == a || bytes[i] == b || bytes[i] == c) {
                return i;
            }
        }
        return -1;
    }

    /** Its lowest set bit is in the first byte that is the character. Higher ones mean nothing. */
    private static long matches(long word, char wanted) {
        long differences = word ^ (ONES * wanted);
        return (differences - ONES) & ~differences & HIGH_BITS;
    }

    static boolean isAscii(byte[] bytes) {
        long all = 0;
        int i = 0;
        for (; i + Long.BYTES <= bytes.length; i += Long.BYTES) {
            all |= (long) WORDS.get(bytes, i);
        }
        for (; i < bytes.length; i++) {
            all |= bytes[i];
        }
        return (all & HIGH_BITS) == 0;
    }
}
