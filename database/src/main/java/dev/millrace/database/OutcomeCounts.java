package dev.millrace.database;

/** Counts of outcomes. {@code late} is part of {@code written}. */
public record OutcomeCounts(long written, long rejected, long skipped, long late) {
    public static final OutcomeCounts NONE = new OutcomeCounts(0, 0, 0, 0);

    public OutcomeCounts plus(OutcomeCounts other) {
        return new OutcomeCounts(
                written + other.written, rejected + other.rejected, skipped + other.skipped, late + other.late);
    }
}
