/**
 * Kafka clients with the settings that the guarantees rest on, and the pipeline's topics.
 * Users' properties override Millrace's tuning, but never those settings.
 */
@NullMarked
package dev.millrace.runtime.kafka;

import org.jspecify.annotations.NullMarked;
