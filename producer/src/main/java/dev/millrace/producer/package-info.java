/**
 * Takes records from the pipeline's sources and publishes them, unparsed, to the raw topic.
 * A source acknowledges a record, or moves its position past it, only once Kafka has it.
 */
@NullMarked
package dev.millrace.producer;

import org.jspecify.annotations.NullMarked;
