/**
 * Puts each key's records in sequence, by a counter or by time.
 * It knows nothing of Kafka, and reads no clock: callers say what time it is.
 */
@NullMarked
package dev.millrace.processor.sequence;

import org.jspecify.annotations.NullMarked;
