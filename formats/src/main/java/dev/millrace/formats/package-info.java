/** Cuts streams into raw records, and reads their fields. Each format has a package below, and a line in {@link Format}. */
@NullMarked
package dev.millrace.formats;

import org.jspecify.annotations.NullMarked;
