package dev.millrace.processor.sequence;

import org.jspecify.annotations.Nullable;

/**
 * All that the resequencer knows of a record.
 *
 * @param number its counter, or its timestamp in microseconds
 * @param time its {@code order.time} in microseconds, or {@link #NO_TIME}
 * @param arrival when Kafka took it, in milliseconds
 * @param serial rises with each record that the partition takes
 * @param forwarded whether it first arrived in another partition, and so waits by another clock
 * @param size the bytes of memory that it takes
 */
public record OrderFields(
        long number, @Nullable String epoch, long time, long arrival, long serial, boolean forwarded, int size) {
    public static final long NO_TIME = Long.MIN_VALUE;
}
