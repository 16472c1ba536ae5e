package dev.millrace.schemas.record;

import java.util.List;

/**
 * All that is needed, besides its own bytes, to parse a raw record. Topics and tables store it as it is.
 *
 * @param dialect whatever else the format needs to know, in its own spelling
 * @param header the names of the record's values, where it does not carry them itself
 */
public record Layout(String format, String dialect, List<String> header) {
    /** What a Kafka client's message has, unless it says otherwise. */
    public static final Layout JSON = new Layout("json");

    /** A Kafka message that had no value. It is counted as skipped. */
    public static final Layout ABSENT = new Layout("absent");

    public Layout(String format) {
        this(format, "", List.of());
    }

    public boolean isAbsent() {
        return format.equals(ABSENT.format);
    }
}
