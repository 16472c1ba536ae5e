/** A record as it came, with where it came from and all that is needed to parse it later. */
@NullMarked
package dev.millrace.schemas.record;

import org.jspecify.annotations.NullMarked;
