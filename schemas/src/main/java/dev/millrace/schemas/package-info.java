/**
 * What the producer, the processor and the sink agree on.
 * This package holds the few types that every other one needs.
 */
@NullMarked
package dev.millrace.schemas;

import org.jspecify.annotations.NullMarked;
