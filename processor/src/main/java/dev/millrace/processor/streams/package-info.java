/** The adapter to Kafka Streams, and the only part of the processor that knows Kafka. */
@NullMarked
package dev.millrace.processor.streams;

import org.jspecify.annotations.NullMarked;
