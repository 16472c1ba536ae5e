/**
 * The producer: it reads sources and publishes their records, raw, to Kafka.
 * It parses only the key, to choose the partition.
 */
@NullMarked
package dev.millrace.producer;

import org.jspecify.annotations.NullMarked;
