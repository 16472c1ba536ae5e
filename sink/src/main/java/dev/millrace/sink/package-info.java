/**
 * Reads the rows topic and writes it to a database, exactly once.
 * All that it needs of a database is in {@link dev.millrace.database.DatabaseWriter}.
 */
@NullMarked
package dev.millrace.sink;

import org.jspecify.annotations.NullMarked;
