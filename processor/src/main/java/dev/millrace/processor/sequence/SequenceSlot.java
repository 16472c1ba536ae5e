package dev.millrace.processor.sequence;

/**
 * A place in a key's sequence.
 *
 * @param run counts the counter's restarts
 * @param number the counter with its wraps undone, or a time
 * @param serial keeps equal times in their order of arrival; zero for a counter
 */
public record SequenceSlot(int run, long number, long serial) implements Placement, Comparable<SequenceSlot> {
    @Override
    public int compareTo(SequenceSlot other) {
        if (run != other.run) {
            return Integer.compare(run, other.run);
        }
        return number != other.number ? Long.compare(number, other.number) : Long.compare(serial, other.serial);
    }
}
