/** All that is PostgreSQL's: its URLs, its SQL, its errors, and bulk writes by binary {@code COPY}. */
@NullMarked
package dev.millrace.database.postgres;

import org.jspecify.annotations.NullMarked;
