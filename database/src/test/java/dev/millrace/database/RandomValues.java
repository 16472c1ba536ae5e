package dev.millrace.database;

import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.field.TimeFormat;
import java.time.Instant;
import java.util.Random;

/** Values that are hard to store. */
public final class RandomValues {
    private RandomValues() {}

    public static String text(Random random) {
        int[] alphabet = "aZ0 \t\r\n\\\"'.,N{}é€\uD83D\uDE8C\u0001".codePoints().toArray();
        return random.ints(random.nextInt(12), 0, alphabet.length)
                .mapToObj(i -> Character.toString(alphabet[i]))
                .collect(joining());
    }

    /** In the years 1 to 9999. */
    public static Instant instant(Random random) {
        return TimeFormat.ofMicros(random.nextLong(-62_135_596_800_000_000L, 253_402_300_800_000_000L));
    }
}
