package dev.millrace.schemas;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An amount of memory or data. A KB is 1,024 bytes. */
public record ByteSize(long bytes) {
    private static final List<String> UNITS = List.of("B", "KB", "MB", "GB");
    private static final Pattern TEXT = Pattern.compile("(\\d{1,9}) ?(?:([KMG])i?B?|B)?", Pattern.CASE_INSENSITIVE);

    public static ByteSize kilobytes(long count) {
        return new ByteSize(count << 10);
    }

    public static ByteSize megabytes(long count) {
        return new ByteSize(count << 20);
    }

    public static Optional<ByteSize> parse(String text) {
        Matcher match = TEXT.matcher(text);
        if (!match.matches()) {
            return Optional.empty();
        }
        int power = match.group(2) == null ? 0 : UNITS.indexOf(match.group(2).toUpperCase(Locale.ROOT) + "B");
        return Optional.of(new ByteSize(Long.parseLong(match.group(1)) << (10 * power)));
    }

    @Override
    public String toString() {
        int power = 0;
        while (power < UNITS.size() - 1 && bytes >> (10 * (power + 1)) > 0) {
            power++;
        }
        long unit = 1L << (10 * power);
        return bytes % unit == 0
                ? bytes / unit + " " + UNITS.get(power)
                : String.format(Locale.ROOT, "%.1f %s", (double) bytes / unit, UNITS.get(power));
    }
}
