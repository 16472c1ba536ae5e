/**
 * The processor's entry point, which wires its parts together.
 * The work is done in {@code flow}, and only {@code streams} imports Kafka.
 */
@NullMarked
package dev.millrace.processor;

import org.jspecify.annotations.NullMarked;
