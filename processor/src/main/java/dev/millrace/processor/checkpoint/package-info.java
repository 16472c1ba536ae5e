/**
 * Saves a partition's unfinished records and its keys' state, at a cost that follows what has changed.
 * It writes to a plain key-value store, and knows nothing of Kafka.
 */
@NullMarked
package dev.millrace.processor.checkpoint;

import org.jspecify.annotations.NullMarked;
