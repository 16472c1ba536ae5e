package dev.millrace.sink;

/** Counts of outcomes. {@code late} is part of {@code written}. */
public record Tally(long written, long rejected, long skipped, long late) {
    public static final Tally NONE = new Tally(0, 0, 0, 0);

    public Tally plus(Tally other) {
        return new Tally(
                written + other.written, rejected + other.rejected, skipped + other.skipped, late + other.late);
    }
}
