/** What Millrace asks of any database. Start at {@link Database}; each kind has a package below. */
@NullMarked
package dev.millrace.database;

import org.jspecify.annotations.NullMarked;
