/**
 * The engine under every kind of lookup: batching, sharing, limits, retries, and telling a bad key from an outage.
 * One thread owns all of its state, and everything else reaches that thread as a message.
 */
@NullMarked
package dev.millrace.processor.enrich;

import org.jspecify.annotations.NullMarked;
