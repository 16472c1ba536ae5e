/**
 * The kinds of lookup: a table in a file, a SQL query, a web service, and a user's own class.
 * Each only makes single calls; batching, limits and retries belong to the engine in {@code enrich}.
 */
@NullMarked
package dev.millrace.processor.lookup;

import org.jspecify.annotations.NullMarked;
