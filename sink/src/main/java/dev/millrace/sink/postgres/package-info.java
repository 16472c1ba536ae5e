/**
 * PostgreSQL as a destination: fitting tables, COPY, upserts, finding refused rows, and Millrace's own tables.
 * Nothing here relies on state that outlives a transaction, so a pooler in transaction mode may stand in between.
 */
@NullMarked
package dev.millrace.sink.postgres;

import org.jspecify.annotations.NullMarked;
