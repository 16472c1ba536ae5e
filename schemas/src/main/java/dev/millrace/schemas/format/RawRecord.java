package dev.millrace.schemas.format;

/**
 * One record, as it came.
 *
 * @param line its first line in a file, or its offset in a topic
 */
public record RawRecord(Origin origin, long line, byte[] bytes) {

    public String source() {
        return origin.name() + ":" + line;
    }
}
