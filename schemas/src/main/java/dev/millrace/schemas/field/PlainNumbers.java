package dev.millrace.schemas.field;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.io.NumberInput;

/** Reads numbers as programs write them, such as {@code -12.5}, straight from bytes. Any other spelling gives null. */
final class PlainNumbers {
    private static final int LONG_DIGITS = 18;
    /** Up to here a number and its power of ten are exact as doubles, so their quotient is correctly rounded. */
    private static final int EXACT_DIGITS = 15;

    private static final double[] TENS =
            DoubleStream.iterate(1, power -> power * 10).limit(EXACT_DIGITS + 1).toArray();

    private PlainNumbers() {}

    /** A {@code Long} if {@code whole}, and otherwise a {@code Double}. */
    static @Nullable Number read(byte[] bytes, int start, int end, boolean whole) {
        boolean negative = start < end && bytes[start] == '-';
        int first = negative ? start + 1 : start;
        int point = end;
        long digits = 0;
        for (int i = first; i < end; i++) {
            int digit = bytes[i] - '0';
            if (digit >= 0 && digit <= 9) {
                digits = digits * 10 + digit;
            } else if (bytes[i] == '.' && !whole && point == end && i + 1 < end) {
                point = i;
            } else {
                return null;
            }
        }
        if (point == first
                || end - first > LONG_DIGITS
                || (bytes[first] == '0' && point > first + 1)
                || (negative && digits == 0)) {
            return null;
        }
        long signed = negative ? -digits : digits;
        if (whole) {
            return signed;
        }
        return end - first > EXACT_DIGITS
                ? NumberInput.parseDouble(new String(bytes, start, end - start, ISO_8859_1), true)
                : signed / TENS[Math.max(0, end - point - 1)];
    }
}
