/**
 * What both the lookups and the sink need to know of PostgreSQL.
 * That is its type names, its error codes, and how to run the setup script.
 */
@NullMarked
package dev.millrace.runtime.database;

import org.jspecify.annotations.NullMarked;
