/**
 * Kafka clients with the right settings, and the pipeline's topics.
 * Failures leave here in Millrace's words, sorted into those that pass and those that do not.
 */
@NullMarked
package dev.millrace.runtime.kafka;

import org.jspecify.annotations.NullMarked;
