/**
 * What the sink and SQL lookups share about the database.
 * It uses only JDBC, so a service that needs no database needs no driver.
 */
@NullMarked
package dev.millrace.runtime.database;

import org.jspecify.annotations.NullMarked;
