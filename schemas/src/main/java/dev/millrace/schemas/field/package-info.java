/**
 * Field types, and how text becomes a typed value.
 * A record's values travel as an {@code Object[]} in column order.
 */
@NullMarked
package dev.millrace.schemas.field;

import org.jspecify.annotations.NullMarked;
