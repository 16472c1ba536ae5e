/**
 * One partition's path from raw messages to batches: parse, sequence, enrich, release in order, filter and derive.
 * Plain Java that one thread drives; it knows nothing of Kafka.
 */
@NullMarked
package dev.millrace.processor.flow;

import org.jspecify.annotations.NullMarked;
