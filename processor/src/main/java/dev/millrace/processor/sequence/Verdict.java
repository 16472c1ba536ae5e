package dev.millrace.processor.sequence;

/** Where a record falls in its key's sequence: at a {@link Slot} still to come, or in what has passed. */
sealed interface Verdict permits Slot, Verdict.Passed {
    enum Passed implements Verdict {
        LATE,
        DUPLICATE
    }
}
