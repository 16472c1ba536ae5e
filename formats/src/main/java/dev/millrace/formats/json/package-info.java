/** JSON Lines, arrays of records, and documents that hold such an array. */
@NullMarked
package dev.millrace.formats.json;

import org.jspecify.annotations.NullMarked;
