package dev.millrace.processor.sequence;

/** Where a record falls in its key's sequence: at a {@link SequenceSlot} still to come, or in what has passed. */
sealed interface Placement permits SequenceSlot, Placement.Passed {
    enum Passed implements Placement {
        LATE,
        DUPLICATE
    }
}
